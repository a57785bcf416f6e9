import { expressionify, restrict } from 'prisma-expressionify'
import { beforeEach } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'

function models(provider) {
  const bytes = provider === 'mysql' ? '@db.VarBinary(16)' : ''
  return `
  model User {
    id     Int @id
    tenant Int @default(1)
    posts  Post[]
  }
  model Folder {
    key    Bytes @id ${bytes}
    tenant Int   @default(1)
    posts  Post[]
  }
  model Post {
    id        Int  @id
    tenant    Int  @default(1)
    views     Int  @default(0)
    likes     Int  @default(0)
    authorId  Int?
    author    User? @relation(fields: [authorId], references: [id])
    folderKey Bytes? ${bytes}
    folder    Folder? @relation(fields: [folderKey], references: [key])
    parentId  Int?
    parent    Post? @relation("Thread", fields: [parentId], references: [id], onDelete: SetNull)
    replies   Post[] @relation("Thread")
  }`
}

/** @expressionify */
const isOurs = (row) => row.tenant === 1

export const TENANCY = { $allModels: { read: isOurs, write: isOurs } }

/** As text, both keys are the replacement character. */
export const [OUR_FOLDER, THEIR_FOLDER] = [Buffer.from([0xff]), Buffer.from([0xfe])]

/**
 * Before each test, user 1 has post 1 of our tenant and post 2 of another, which user 2 also belongs
 * to. `mine` is restricted to our tenant, and `posts()` gives the true rows.
 */
export function useTenants(name, previewFeatures) {
  const database = useSchema(name, { models, previewFeatures })
  beforeEach(async () => {
    const { client } = database
    for (const model of ['post', 'folder', 'user']) await client[model].deleteMany()
    await client.user.createMany({ data: [{ id: 1 }, { id: 2, tenant: 2 }] })
    await client.folder.createMany({
      data: [{ key: OUR_FOLDER }, { key: THEIR_FOLDER, tenant: 2 }],
    })
    await client.post.createMany({ data: [1, 2].map((id) => ({ id, tenant: id, authorId: 1 })) })
    database.mine = client.$extends(expressionify()).$extends(restrict(TENANCY))
  })
  database.posts = () => database.client.post.findMany({ orderBy: { id: 'asc' } })
  return database
}

export const REFUSED = Symbol('refused')

/** What `action` gives, or `REFUSED` if it throws an error of this package. */
export async function unlessRefused(action) {
  try {
    return await action()
  } catch (error) {
    if (error.name === 'ExpressionifyError') return REFUSED
    throw error
  }
}
