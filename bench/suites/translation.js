import { deepStrictEqual, equal } from 'node:assert'
import { readSchema, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { schemaFor } from '../../scripts/generate.js'
import { BATCH, batched, figure, race } from '../measure.js'
import * as peers from '../peers/index.js'

const User = readSchema(schemaFor('postgresql')).model('User')

/** @expressionify */
const isLive = (u) => u.active && u.deletedAt === null
/** @expressionify */
const isAtLeast = (u, min) => u.age >= min
/** @expressionify */
const isRecent = (post, since) => post.createdAt >= since
/** @expressionify */
const hasPosted = (u, since) => u.posts.some((p) => p.published && isRecent(p, since))
/** @expressionify */
const isAuthor = (u, min, since) => isLive(u) && isAtLeast(u, min) && hasPosted(u, since)

const simple = (n) => ({ age: { gte: n + 1 }, name: { not: 'Bob' } })
const nested = (n) => ({
  active: true,
  deletedAt: null,
  age: { gte: n + 1 },
  posts: { some: { published: true, createdAt: { gte: new Date(n) } } },
})
const equals = (expected) => (where, n) => deepStrictEqual(where, expected(n))

function cerbos(n) {
  const test = (operator, name, value) => ({ operator, operands: [{ name }, { value }] })
  const condition = {
    operator: 'and',
    operands: [test('ge', 'age', n + 1), test('ne', 'name', 'Bob')],
  }
  return peers.queryPlanToPrisma({
    queryPlan: { kind: peers.PlanKind.CONDITIONAL, condition },
    mapper,
  }).filters
}
const mapper = { age: { field: 'age' }, name: { field: 'name' } }

const casl = (conditions) => (n) => {
  const { can, build } = new peers.AbilityBuilder(peers.createPrismaAbility)
  can('read', 'User', conditions(n))
  return peers.accessibleBy(build()).ofType('User').OR[0]
}

async function whereFigures() {
  const result = await race({
    simple: batched((n) => {
      const min = n + 1
      return toWhere(User, (u) => u.age >= min && u.name !== 'Bob')
    }, equals(simple)),
    nested: batched((n) => {
      const [min, since] = [n + 1, new Date(n)]
      return toWhere(User, (u) => isAuthor(u, min, since))
    }, equals(nested)),
    cerbos: batched(cerbos, (where, n) =>
      deepStrictEqual(Object.assign({}, ...where.AND), simple(n)),
    ),
    caslSimple: batched(casl(simple), equals(simple)),
    caslNested: batched(casl(nested), equals(nested)),
    literalSimple: batched(simple, equals(simple)),
    literalNested: batched(nested, equals(nested)),
  })
  const row = (ours, theirs, against, target) =>
    figure(result, ours, theirs, { work: `toWhere, ${ours} rule`, against, target, per: BATCH })
  return [
    row('simple', 'cerbos', '@cerbos/orm-prisma', 1 / 3),
    row('simple', 'caslSimple', 'CASL'),
    row('simple', 'literalSimple', 'a literal'),
    row('nested', 'caslNested', 'CASL'),
    row('nested', 'literalNested', 'a literal'),
  ]
}

async function sqlFigures() {
  const { kysely, drizzle, drizzlePg } = peers
  const builder = new kysely.Kysely({
    dialect: {
      createAdapter: () => new kysely.PostgresAdapter(),
      createDriver: () => new kysely.DummyDriver(),
      createQueryCompiler: () => new kysely.PostgresQueryCompiler(),
    },
  })
  const users = drizzlePg.pgTable('User', { age: drizzlePg.integer(), name: drizzlePg.text() })
  const dialect = new drizzlePg.PgDialect()
  const binds = (values, n) => deepStrictEqual([...values], [n + 1, 'Bob'])
  const eb = kysely.expressionBuilder()
  const result = await race({
    ours: batched((n) => {
      const min = n + 1
      return toSql(User, (u) => u.age >= min && u.name !== 'Bob').values
    }, binds),
    Kysely: batched((n) => {
      const query = builder.selectFrom('User').selectAll()
      return query
        .where('age', '>=', n + 1)
        .where('name', '!=', 'Bob')
        .compile().parameters
    }, binds),
    fragment: batched((n) => {
      const filter = eb.and([eb('age', '>=', n + 1), eb('name', '!=', 'Bob')])
      return kysely.sql`${filter}`.compile(builder).parameters
    }, binds),
    Drizzle: batched((n) => {
      const filter = drizzle.and(drizzle.gte(users.age, n + 1), drizzle.ne(users.name, 'Bob'))
      return dialect.sqlToQuery(filter).params
    }, binds),
  })
  const work = 'toSql, simple rule'
  return [
    figure(result, 'ours', 'Kysely', { work, against: 'Kysely', target: 1 / 3, per: BATCH }),
    figure(result, 'ours', 'fragment', {
      work,
      against: 'Kysely, the filter alone',
      target: 1 / 3,
      per: BATCH,
    }),
    figure(result, 'ours', 'Drizzle', { work, against: 'Drizzle, the filter alone', per: BATCH }),
  ]
}

/** @expressionify */
function tagged(u, min) {
  return u.age >= min && u.posts.some((p) => p.published)
}

function untagged(u, min) {
  return u.age >= min && u.posts.some((p) => p.published)
}

async function memoryFigure() {
  const rows = Array.from({ length: BATCH }, (_, age) => ({ age, posts: [{ published: true }] }))
  let min = 0
  const check = (kept) => {
    equal(kept.length, BATCH - min)
    min ^= 1
  }
  // Two loops, so that each call site sees one function.
  const result = await race({
    tagged: () => check(rows.filter((u) => tagged(u, min))),
    untagged: () => check(rows.filter((u) => untagged(u, min))),
  })
  const labels = { work: 'A tagged helper in memory', against: 'the untagged function' }
  return figure(result, 'tagged', 'untagged', { ...labels, target: 1, per: BATCH })
}

export default async () => [
  ...(await whereFigures()),
  ...(await sqlFigures()),
  await memoryFigure(),
]
