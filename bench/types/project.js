const range = (count) => Array.from({ length: count }, (_, index) => index)

/** Each model has a parent, a sponsor and the two lists that answer them, so all are connected. */
export function schemaOf(count) {
  const at = (index) => (index + count) % count
  const model = (i) => `model Model${i} {
  id        Int      @id
  title     String
  note      String?
  rank      Int
  open      Boolean
  createdAt DateTime
  parentId  Int
  parent    Model${at(i - 1)} @relation("Tree${i}", fields: [parentId], references: [id])
  children  Model${at(i + 1)}[] @relation("Tree${at(i + 1)}")
  sponsorId Int?
  sponsor   Model${at(i - 7)}? @relation("Sponsor${i}", fields: [sponsorId], references: [id])
  sponsored Model${at(i + 7)}[] @relation("Sponsor${at(i + 7)}")
}`
  return [
    'generator client {\n  provider = "prisma-client"\n  output = "./client"\n  importFileExtension = "js"\n}',
    'datasource db {\n  provider = "postgresql"\n}',
    ...range(count).map(model),
  ].join('\n\n')
}

const CLIENTS = {
  plain: 'client',
  // What any extension costs: Prisma retypes every delegate.
  extended: "client.$extends({ name: 'empty' })",
  objects: 'client.$extends(expressionify())',
  functions: 'client.$extends(expressionify())',
  computed: 'client.$extends(expressionify({ computed }))',
}

const FILTERS = [
  ["{ rank: { gte: 18 }, title: { not: 'a' } }", "(r) => r.rank >= 18 && r.title !== 'a'"],
  ['{ children: { some: { open: true } } }', '(r) => r.children.some((c) => c.open)'],
  ['{ parent: { note: null } }', '(r) => r.parent.note === null'],
]

const COMPUTED_FILTERS = [
  "{ double: { gte: 18 }, title: { not: 'a' } }",
  '{ children: { some: { double: 2 } } }',
  '{ parent: { double: null } }',
]

/** Each call's result is used, so that its type is worked out. */
const CALLS = [
  (on, where) => `(await ${on}.findMany({ where: ${where} }))[0].title`,
  (on, where) =>
    `(await ${on}.findFirst({ where: ${where}, include: { parent: true } }))?.parent.id`,
  (on, where) => `(await ${on}.count({ where: ${where} })).toFixed()`,
  (on, where) =>
    `(await ${on}.findMany({ where: ${where}, orderBy: { rank: 'asc' }, select: { id: true, children: { select: { title: true } } } }))[0].children[0].title`,
  (on, where) => `(await ${on}.updateMany({ where: ${where}, data: { open: false } })).count`,
  (on, where) =>
    `(await ${on}.update({ where: { id: 1, AND: ${where} }, data: { sponsor: { connect: { id: 2 } } } })).rank`,
  (on, where) => `(await ${on}.findUnique({ where: { id: 1, AND: ${where} } }))?.note`,
  (on, where, field) =>
    `(await ${on}.groupBy({ where: ${where}, by: ['${field}'], _sum: { ${field}: true }, orderBy: { ${field}: 'asc' } }))[0]._sum.${field}`,
]

/** Two calls on each model. 'functions' writes its filters as functions, and 'computed' names a computed field. */
export function callsFor(variant, count) {
  const isComputed = variant === 'computed'
  const fields = range(count).map((i) => `model${i}: { double }`)
  const calls = range(2 * count).map((i) => {
    const at = i % FILTERS.length
    const where = isComputed ? COMPUTED_FILTERS[at] : FILTERS[at][variant === 'functions' ? 1 : 0]
    return `export const call${i} = async () => ${CALLS[i % CALLS.length](`db.model${i >> 1}`, where, isComputed ? 'double' : 'rank')}`
  })
  return [
    CLIENTS[variant].includes('expressionify')
      ? "import { expressionify } from 'prisma-expressionify'"
      : '',
    "import type { PrismaClient } from './client/client.js'",
    'declare const client: PrismaClient',
    isComputed
      ? `const double = (r: { rank: number }) => r.rank * 2, computed = { ${fields} }`
      : '',
    `const db = ${CLIENTS[variant]}`,
    ...calls,
  ].join('\n')
}
