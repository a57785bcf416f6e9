import { readFileSync } from 'node:fs'
import { get_dmmf } from '@prisma/prisma-schema-wasm'
import { ExpressionifyError, readSchema } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { PROVIDERS, schemaFor } from '../../scripts/generate.js'

const fixture = (name) => readFileSync(new URL(`fixtures/${name}.prisma`, import.meta.url), 'utf8')
const awkward = fixture('awkward')
const sqlite = (models) => `datasource db {\n  provider = "sqlite"\n}\n${models}`

const SCHEMAS = {
  ...Object.fromEntries(PROVIDERS.map((provider) => [provider, [schemaFor(provider)]])),
  awkward: [awkward],
  composite: [fixture('composite')],
  CRLF: [awkward.replaceAll('\n', '\r\n')],
  'several files': schemaFor('mysql')
    .split(/^(?=model)/m)
    .reverse(),
}

function byPrisma(files) {
  const prismaSchema = files.map((text, index) => [`${index}.prisma`, text])
  const { models, types, enums } = JSON.parse(get_dmmf(JSON.stringify({ prismaSchema }))).datamodel
  const describeField = (field) => {
    const { name, type, isList: list } = field
    const base = { name, type, list, optional: !field.isRequired }
    if (field.kind === 'object') {
      const { relationFromFields: own, relationToFields: target } = field
      return { ...base, foreignKey: own?.length ? { own, target } : undefined }
    }
    const column = field.dbName ?? name
    if (field.kind === 'scalar') return { ...base, column, native: field.nativeType ?? undefined }
    const { dbName, values } = enums.find((candidate) => candidate.name === type)
    const stored = values.map((value) => [value.name, value.dbName ?? value.name])
    return { ...base, column, dbName: dbName ?? type, values: stored }
  }
  const describeModel = (model) => ({
    name: model.name,
    table: model.dbName ?? model.name,
    namespace: model.schema ?? undefined,
    fields: model.fields.map(describeField),
  })
  return { models: models.map(describeModel), types: types.map(describeModel) }
}

function byUs({ name, table, namespace, fields }) {
  return { name, table, namespace, fields: [...fields.values()].map(fieldByUs) }
}

function fieldByUs(field) {
  const { name, list, optional, column, native, link } = field
  const base = { name, list, optional }
  if (field.kind === 'relation') {
    const foreignKey = link.holdsForeignKey ? { own: link.own, target: link.target } : undefined
    return { ...base, type: field.target.name, foreignKey }
  }
  if (field.kind === 'scalar') {
    return { ...base, type: field.type, column, native: native && [native.name, native.args] }
  }
  const { dbName, values } = field.enum
  return { ...base, type: field.enum.name, column, dbName, values: [...values] }
}

describe("agrees with Prisma's parser", () => {
  test.each(Object.entries(SCHEMAS))('%s', (_, files) => {
    const { models } = byPrisma(files)
    const schema = readSchema(files.join('\n'))
    expect(models.length).toBeGreaterThan(1)
    expect(models.map(({ name }) => byUs(schema.model(name)))).toEqual(models)
  })

  test('on a composite type', () => {
    const { target, link } = readSchema(fixture('composite')).model('Shop').fields.get('past')
    expect([byUs(target)]).toEqual(byPrisma([fixture('composite')]).types)
    expect([target.kind, link]).toEqual(['type', { kind: 'embedded' }])
  })

  test('with a byte-order mark on each file', () => {
    const files = SCHEMAS['several files']
    const schema = readSchema(files.map((text) => `\uFEFF${text}`).join('\n'))
    const { models } = byPrisma(files)
    expect(models.map(({ name }) => byUs(schema.model(name)))).toEqual(models)
  })
})

describe('models', () => {
  const schema = readSchema(awkward)
  const link = (model, field) => schema.model(model).fields.get(field).link

  test('are the same object by schema name, delegate name and relation', () => {
    expect(schema.provider).toBe('postgresql')
    expect(schema.model('user')).toBe(schema.model('User'))
    expect(schema.model('item').fields.get('buyer').target).toBe(schema.model('User'))
    expect(schema.model('summary').kind).toBe('view')
  })

  test.each([
    ['User', ['id']],
    ['Pair', ['right', 'left']],
    ['Card', ['userId']],
    ['Keyless', ['b', 'a']],
    ['Summary', []],
  ])('%s has the key %j', (name, key) => {
    expect(schema.model(name).key).toEqual(key)
  })

  test('a back relation takes its keys from the side with the same name', () => {
    const back = { kind: 'keys', own: ['id'], holdsForeignKey: false }
    expect(link('User', 'bought')).toEqual({ ...back, target: ['buyerId'] })
    expect(link('User', 'sold')).toEqual({ ...back, target: ['sellerId'] })
    expect(link('User', 'card')).toEqual({ ...back, target: ['userId'] })
  })

  test('only those that are used are parsed', () => {
    const lazy = readSchema(sqlite('model A {\n id Int @id\n b B[]\n}\nmodel B {\n id Int @id(\n}'))
    expect([...lazy.model('A').fields.keys()]).toEqual(['id', 'b'])
    expect(() => lazy.model('B')).toThrow('is not valid in model B')
  })

  test.each(['Commented', 'Hidden', 'Fake', 'Legacy', 'Größe', 'store', 'constructor', ''])(
    '%j is not one',
    (name) => {
      expect(() => schema.model(name)).toThrow(expect.objectContaining({ code: 'unknown-model' }))
    },
  )

  test.each(['Usr', 'users', 'Uesr', 'USER'])('%s is refused with the nearest name', (name) => {
    expect(() => schema.model(name)).toThrow('Did you mean User?')
  })

  test('a name that resembles none gets no guess', () => {
    expect(() => schema.model('Invoice')).toThrow('Name a model or view')
  })
})

test.each([
  ['a Buffer', Buffer.from(awkward), 'is not a string'],
  ['a path', 'prisma/schema.prisma', 'has no datasource block'],
  ['UTF-16', Buffer.from(awkward, 'utf16le').toString(), 'is UTF-16'],
  ['Latin-1', Buffer.from(awkward, 'latin1').toString(), 'was not saved as UTF-8'],
  ['cut-off text', sqlite('model User {\n id Int @id'), 'unbalanced braces at "model User"'],
  ['a missing file', sqlite('model User {\n role Role\n}'), 'Role, the type of User.role'],
  ['a bad escape', sqlite('model User {\n id Int @map("\\q")\n}'), 'not valid in model User'],
  ['another provider', sqlite('').replace('sqlite', 'oracle'), 'unknown provider oracle'],
])('refuses %s', (_, text, message) => {
  const read = () => readSchema(text).model('User')
  expect(read).toThrow(ExpressionifyError)
  expect(read).toThrow(message)
})
