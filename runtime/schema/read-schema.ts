import { ExpressionifyError } from '../ir/error.js'
import type {
  Enum,
  Field,
  Link,
  Model,
  Provider,
  RelationField,
  ScalarType,
  Schema,
} from '../ir/model.js'
import { keysOf } from './indexes.js'
import { actionOf, linkOf, oppositeOf } from './link.js'
import { nearestName } from './nearest-name.js'
import {
  attributeOf,
  bodyOf,
  findBlocks,
  invalidSchema,
  nameIn,
  type Block,
  type Member,
} from './syntax.js'

const PROVIDER = /^(postgresql|cockroachdb|mysql|sqlite|sqlserver|mongodb)$/
const SCALAR = /^(String|Boolean|Int|BigInt|Float|Decimal|DateTime|Json|Bytes)$/

/**
 * Reads Prisma schema text, to translate predicates where there is no client. Join the files of a
 * multi-file schema with line breaks. Each model is parsed when it is first used.
 *
 * @example
 * const users = readSchema(readFileSync('prisma/schema.prisma', 'utf8')).model('User')
 * const where = toWhere(users, isOver18)
 */
export function readSchema(text: string): Schema {
  return parseSchema(text, false)
}

/** `hasOldSqlite` is for a SQLite before 3.45, such as Prisma 6 comes with. */
export function parseSchema(text: string, hasOldSqlite: boolean): Schema {
  if (typeof text !== 'string') invalidSchema('is not a string')
  if (text.includes('d\0a\0t\0a')) invalidSchema('is UTF-16 that was read as UTF-8')
  const blocks = new Map<string, Block>()
  let datasource: Block | undefined
  for (const block of findBlocks(text)) {
    if (block.keyword === 'datasource') datasource = block
    else if (block.keyword !== 'generator') blocks.set(block.name, block)
  }

  const enumOf = once(readEnum)
  const modelOf = once((block: Block): Model => {
    const body = bodyOf(block)
    const fields = new Map<string, Field>()
    for (const member of body.members) {
      if (member.type !== 'Unsupported' && !attributeOf(member, 'ignore')) {
        fields.set(member.name, readField(block, member))
      }
    }
    return {
      kind: block.keyword as Model['kind'],
      name: block.name,
      table: nameIn(body, 'map') ?? block.name,
      namespace: nameIn(body, 'schema'),
      schema,
      fields,
      ...keysOf(body, fields),
    }
  })

  function readField(owner: Block, member: Member): Field {
    const { name, type, optional, list } = member
    const column = nameIn(member, 'map') ?? name
    if (SCALAR.test(type)) {
      // The prefix of `@db.Uuid` is the datasource's name, whatever that is.
      const dotted = member.attributes.find((attribute) => attribute.name.includes('.'))
      const native = dotted && {
        name: dotted.name.split('.')[1]!,
        args: [...dotted.args.values()].flat(),
      }
      const scalar = { type: type as ScalarType, column, native, provider }
      return { kind: 'scalar', name, optional, list, ...scalar }
    }
    const block =
      blocks.get(type) ??
      invalidSchema(`does not define ${type}, the type of ${owner.name}.${name}`)
    if (block.keyword === 'enum') {
      return { kind: 'enum', name, optional, list, enum: enumOf(block), column }
    }
    let target: Model | undefined
    let link: Link | undefined
    return {
      kind: 'relation',
      name,
      optional,
      list,
      get target() {
        return (target ??= modelOf(block))
      },
      get link() {
        return (link ??= linkOf(owner, member, block))
      },
      get opposite() {
        const other = oppositeOf(owner, member, block)
        return other && (modelOf(block).fields.get(other.name) as RelationField | undefined)
      },
      onDelete: actionOf(member, 'onDelete'),
      onUpdate: actionOf(member, 'onUpdate'),
    }
  }

  const modelNamed = once((name: string) => modelOf(findModel(blocks, String(name))))
  const provider = providerOf(datasource)
  const schema: Schema = {
    provider,
    relationMode: relationModeOf(datasource!, provider),
    missesQuotedKeys: hasOldSqlite && provider === 'sqlite',
    model: modelNamed,
  }
  return schema
}

function once<Key, Result>(read: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>()
  return (key) => results.get(key) ?? results.set(key, read(key)).get(key)!
}

function providerOf(datasource: Block | undefined): Provider {
  if (!datasource) invalidSchema('has no datasource block')
  const written = settingOf(datasource, 'provider')
  const provider = written === 'postgres' ? 'postgresql' : String(written)
  if (!PROVIDER.test(provider)) invalidSchema(`has the unknown provider ${provider}`)
  return provider as Provider
}

function relationModeOf(datasource: Block, provider: Provider): Schema['relationMode'] {
  const mode =
    settingOf(datasource, 'relationMode') ?? settingOf(datasource, 'referentialIntegrity')
  return mode === 'prisma' || provider === 'mongodb' ? 'prisma' : 'foreignKeys'
}

function settingOf(block: Block, setting: string): string | undefined {
  return bodyOf(block).members.find(({ name }) => name === setting)?.type
}

function findModel(blocks: ReadonlyMap<string, Block>, name: string): Block {
  const isQueryable = (block: Block | undefined): boolean =>
    (block?.keyword === 'model' || block?.keyword === 'view') &&
    !attributeOf(bodyOf(block), 'ignore')
  const capitalized = name.charAt(0).toUpperCase() + name.slice(1)
  const block = [blocks.get(name), blocks.get(capitalized)].find(isQueryable)
  if (block) return block

  const names = [...blocks.keys()].filter((other) => isQueryable(blocks.get(other)))
  const nearest = nearestName(name, names)
  throw new ExpressionifyError(
    'unknown-model',
    `The schema has no model named ${name}.`,
    nearest ? `Did you mean ${nearest}?` : 'Name a model or view that has no @@ignore.',
  )
}

function readEnum(block: Block): Enum {
  const body = bodyOf(block)
  return {
    name: block.name,
    dbName: nameIn(body, 'map') ?? block.name,
    namespace: nameIn(body, 'schema'),
    values: new Map(body.members.map((value) => [value.name, nameIn(value, 'map') ?? value.name])),
  }
}
