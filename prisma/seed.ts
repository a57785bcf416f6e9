import type { PrismaClient } from './generated/sqlite/client.js'
import * as rows from './seed-data.js'

const TABLES_WITH_SEQUENCES = ['User', 'Profile', 'Post', 'Tag', 'refunds', 'Sample']

/** Fills an empty database. */
export async function seed(db: PrismaClient, provider: string): Promise<void> {
  await db.user.createMany({ data: rows.users })
  await db.profile.createMany({ data: rows.profiles })
  await db.category.createMany({ data: rows.categories })
  await db.post.createMany({ data: rows.posts })
  await db.tag.createMany({ data: rows.tags })
  await db.order.createMany({ data: rows.orders })
  await db.orderItem.createMany({ data: rows.orderItems })
  await db.refund.createMany({ data: rows.refunds })
  await db.session.createMany({ data: rows.sessions })
  await db.sample.createMany({ data: rows.samples })
  for (const [post, tags] of Object.entries(rows.postTags)) {
    const connect = tags.map((id) => ({ id }))
    await db.post.update({ where: { id: Number(post) }, data: { tags: { connect } } })
  }
  if (provider === 'postgresql') await seedPostgresql(db)
}

async function seedPostgresql(db: PrismaClient): Promise<void> {
  for (const [id, keywords] of Object.entries(rows.postKeywords)) {
    await db.post.update({ where: { id: Number(id) }, data: { keywords } as object })
  }
  for (const [id, data] of Object.entries(rows.sampleLists)) {
    await db.sample.update({ where: { id: Number(id) }, data })
  }
  // Rows that bring their own id do not advance PostgreSQL's sequences.
  for (const table of TABLES_WITH_SEQUENCES) {
    await db.$executeRawUnsafe(
      `SELECT setval(pg_get_serial_sequence('"${table}"', 'id'), max(id)) FROM "${table}"`,
    )
  }
}
