// Some of `rules.js` for other libraries. Each is written once, against a builder for each library.
import { drizzle, drizzlePg, kysely, PlanKind, queryPlanToPrisma } from './peers/index.js'

const live = (b) => [b.eq('active', true), b.isNull('deletedAt')]

export const FILTERS = {
  'Two columns': (b, min) => b.and(b.gte('age', min), b.ne('name', 'Bob')),
  'A permission of four helpers and a relation': (b, { id }) =>
    b.or(
      b.eq('authorId', id),
      b.author((user) => user.eq('managerId', id)),
      b.and(
        b.eq('published', true),
        b.author((user) => user.and(...live(user))),
      ),
    ),
  'A search for one to three keywords': (b, words) =>
    b.and(...words.map((word) => b.or(b.contains('title', word), b.contains('content', word)))),
  'A calendar month, in local time': (b, { year, month }) =>
    b.and(b.gte('createdAt', new Date(year, month)), b.lt('createdAt', new Date(year, month + 1))),
  'Fifty pairs': (b, pairs) =>
    b.or(...pairs.map((it) => b.and(b.eq('authorId', it.authorId), b.eq('views', it.views)))),
  'Live users with a recent post': (b, since) =>
    b.and(
      ...live(b),
      b.posts((post) => post.and(post.eq('published', true), post.gte('createdAt', since))),
    ),
  'A list of 5 to 20 ids': (b, ids) => b.and(b.eq('published', true), b.in('authorId', ids)),
}

const COLUMNS = {
  user: ['id', 'name', 'age', 'active', 'deletedAt', 'managerId'],
  post: ['title', 'content', 'published', 'views', 'createdAt', 'authorId'],
}
const each = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]))

function cerbosBuilder(prefix) {
  const test = (operator) => (name, value) => ({
    operator,
    operands: [{ name: prefix + name }, { value }],
  })
  return {
    ...each(['eq', 'ne', 'lt', 'in', 'contains'], test),
    gte: test('ge'),
    isNull: (name) => test('eq')(name, null),
    and: (...operands) => ({ operator: 'and', operands }),
    or: (...operands) => ({ operator: 'or', operands }),
    author: (inner) => inner(cerbosAuthor),
    posts: (inner) => ({
      operator: 'exists',
      operands: [
        { name: 'posts' },
        { operator: 'lambda', operands: [inner(cerbosPost), { name: 'post' }] },
      ],
    }),
  }
}
const [cerbosRow, cerbosAuthor, cerbosPost] = ['', 'author.', 'post.'].map(cerbosBuilder)
const fieldsOf = (names) => each(names, (field) => ({ field }))
const mapper = {
  ...fieldsOf([...COLUMNS.user, ...COLUMNS.post]),
  author: { relation: { name: 'author', type: 'one', fields: fieldsOf(COLUMNS.user) } },
  posts: { relation: { name: 'posts', type: 'many', fields: fieldsOf(COLUMNS.post) } },
}

export function byCerbos(filter, input) {
  const queryPlan = { kind: PlanKind.CONDITIONAL, condition: filter(cerbosRow, input) }
  return queryPlanToPrisma({ queryPlan, mapper }).filters
}

const compiler = new kysely.Kysely({
  dialect: {
    createAdapter: () => new kysely.PostgresAdapter(),
    createDriver: () => new kysely.DummyDriver(),
    createQueryCompiler: () => new kysely.PostgresQueryCompiler(),
  },
})
const eb = kysely.expressionBuilder()
const kyselyTest = (operator) => (name, value) => eb(name, operator, value)
const kyselyRelated = (table) => (inner) =>
  eb.exists(
    eb
      .selectFrom(table)
      .select(eb.lit(1).as('one'))
      .whereRef('User.id', '=', 'Post.authorId')
      .where(inner(kyselyRow)),
  )
const kyselyRow = {
  eq: kyselyTest('='),
  ne: kyselyTest('!='),
  lt: kyselyTest('<'),
  gte: kyselyTest('>='),
  in: kyselyTest('in'),
  contains: (name, word) => eb(name, 'like', `%${word}%`),
  isNull: (name) => eb(name, 'is', null),
  and: (...parts) => eb.and(parts),
  or: (...parts) => eb.or(parts),
  author: kyselyRelated('User'),
  posts: kyselyRelated('Post'),
}

export function byKysely(filter, input) {
  const { sql, parameters } = kysely.sql`${filter(kyselyRow, input)}`.compile(compiler)
  return { sql, values: parameters }
}

const columnFor = (name) => (name.endsWith('At') ? drizzlePg.timestamp() : drizzlePg.text())
const users = drizzlePg.pgTable('User', each(COLUMNS.user, columnFor))
const posts = drizzlePg.pgTable('Post', each(COLUMNS.post, columnFor))
const dialect = new drizzlePg.PgDialect()

function drizzleBuilder(table) {
  // oxlint-disable-next-line import/namespace -- The operator is data here.
  const test = (operator) => (name, value) => drizzle[operator](table[name], value)
  const related = (other, model) => (inner) =>
    drizzle.sql`exists (select 1 from ${other} where ${users.id} = ${posts.authorId} and ${inner(drizzleRows[model])})`
  return {
    ...each(['eq', 'ne', 'lt', 'gte', 'isNull'], test),
    in: test('inArray'),
    contains: (name, word) => drizzle.like(table[name], `%${word}%`),
    and: drizzle.and,
    or: drizzle.or,
    author: related(users, 'user'),
    posts: related(posts, 'post'),
  }
}
const drizzleRows = { user: drizzleBuilder(users), post: drizzleBuilder(posts) }

export function byDrizzle(filter, input, model) {
  const { sql, params } = dialect.sqlToQuery(filter(drizzleRows[model], input))
  return { sql, values: params }
}
