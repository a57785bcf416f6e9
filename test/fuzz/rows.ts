import fc from 'fast-check'
import * as pools from './values.js'

const oneOf = (values) => fc.constantFrom(...values)
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 4 })
const sample = (arbitrary, numRuns, seed) => fc.sample(arbitrary, { numRuns, seed, unbiased: true })
const numbered = (rows) => rows.map((row, index) => ({ id: index + 1, ...row }))

/** Rows for the tables that the grammar reads, as `createMany` takes them. */
export function generateTables({ seed, lists, wideInts, ...options }) {
  const text = oneOf(pools.textsFor(options))
  const [int, float, role] = [
    wideInts ? pools.WIDE_INTS : pools.INTS,
    pools.FLOATS,
    pools.ROLES,
  ].map(oneOf)
  const [big, decimal, json] = [pools.BIGS, pools.DECIMALS, pools.JSONS].map(oneOf)
  const date = oneOf(pools.DATES).map((iso) => new Date(iso))
  const bytes = oneOf([new Uint8Array(), new Uint8Array([1])])
  const bool = fc.boolean()
  const record = (shape) => fc.record(shape, { noNullPrototype: true })
  const rows = (count, shape) => numbered(sample(record(shape), count, seed++))
  const few = (item) => fc.array(item, { maxLength: 3 })
  const userId = fc.integer({ min: 1, max: 18 })

  const scalars = { text, int, big, float, decimal, bool, date, json, bytes, role }
  const optional = Object.entries(scalars).map(([name, each]) => [`${name}Opt`, maybe(each)])
  return {
    sample: rows(40, {
      ...scalars,
      ...Object.fromEntries(optional),
      uuidOpt: maybe(oneOf(pools.UUIDS)),
      ...(lists && { texts: few(text), ints: few(int), roles: few(role) }),
    }),
    user: rows(24, {
      name: text,
      nick: maybe(text),
      age: maybe(int),
      dateOfBirth: date,
      createdAt: date,
      deletedAt: maybe(date),
      role,
      score: float,
      active: bool,
      verified: maybe(bool),
      managerId: maybe(userId),
    }).map((user) => ({
      ...user,
      email: `u${user.id}`,
      managerId: user.managerId < user.id ? user.managerId : null,
    })),
    profile: rows(14, { bio: maybe(text), public: bool }).map((row) => ({
      ...row,
      userId: row.id,
    })),
    category: sample(text, 3, seed++).map((name, index) => ({ slug: 'abc'[index], name })),
    post: rows(40, {
      title: text,
      content: maybe(text),
      published: bool,
      likes: maybe(int),
      views: int,
      createdAt: date,
      authorId: userId,
      categoryId: maybe(oneOf('abc')),
    }),
    tag: numbered(['a', 'b', 'a_', '%'].map((name) => ({ name }))),
    tagging: sample(fc.subarray([1, 2, 3, 4]), 40, seed++),
  }
}

/** Gives each row its relations, as the promise assumes. */
export function link({ sample, user, profile, category, post, tag, tagging }) {
  const find = (rows, key, value) => rows.find((row) => row[key] === value) ?? null
  for (const each of user) {
    each.manager = find(user, 'id', each.managerId)
    each.reports = user.filter((other) => other.managerId === each.id)
    each.profile = find(profile, 'userId', each.id)
    each.posts = post.filter((other) => other.authorId === each.id)
    each._count = { posts: each.posts.length, reports: each.reports.length }
  }
  for (const each of post) {
    each.author = find(user, 'id', each.authorId)
    each.category = find(category, 'slug', each.categoryId)
    each.tags = tagging[each.id - 1].map((id) => find(tag, 'id', id))
    each._count = { tags: each.tags.length }
  }
  return { sample, user, post }
}

/** Replaces the database's rows, and returns them as the client reads them back. */
export async function fillDatabase({ client, Prisma, provider }, options) {
  const { tagging, ...tables } = generateTables({
    wideInts: provider === 'sqlite',
    ...options,
    lists: provider === 'postgresql',
  })
  for (const row of tables.sample) {
    row.json ??= Prisma.JsonNull
    row.jsonOpt ??= row.id % 2 ? Prisma.JsonNull : Prisma.DbNull
  }
  await client.user.updateMany({ data: { managerId: null } })
  for (const name of Object.keys(tables).reverse()) await client[name].deleteMany()
  for (const [name, data] of Object.entries(tables)) await client[name].createMany({ data })
  for (const [index, ids] of tagging.entries()) {
    const connect = ids.map((id) => ({ id }))
    await client.post.update({ where: { id: index + 1 }, data: { tags: { connect } } })
  }
  const stored = { tagging }
  for (const name of Object.keys(tables)) stored[name] = await client[name].findMany()
  return link(stored)
}
