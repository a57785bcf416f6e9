import { deserialize, serialize, validate } from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { db, type Post, type User } from '../database.js'
import { isPopularAuthor } from '../rules.js'
import { heading, section, show } from '../show.js'

export async function travel(): Promise<void> {
  heading('One rule is stored as JSON')
  const json = serialize(isPopularAuthor)
  section('Stored', json)

  const allow = ['active', 'deletedAt', 'dateOfBirth', 'posts.published', 'posts.likes']
  const rule = deserialize<User & { posts: Post[] }>(json, { allow })
  await show({
    title: 'It is read back, and filters a query',
    query: () => db.user.findMany({ where: rule, select: { name: true } }),
  })

  heading('It runs on other stores')
  const types = { active: 'boolean', deletedAt: 'date?', 'posts.published': 'boolean' } as const
  section('MongoDB', toMongo(rule, { types }))
  section('Elasticsearch', toElasticsearch(rule, { types }))

  heading('It says why a row is hidden')
  for (const user of await db.user.findMany({ include: { posts: true }, take: 5 })) {
    const result = await validate(user, isPopularAuthor)
    section(user.name, result.ok ? 'Shown' : result.message)
  }
}
