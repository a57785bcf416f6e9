import { restrict } from 'prisma-expressionify'

// One policy, three times: as functions, as filters that each call repeats, and for ZenStack.

export const session = { userId: 0 }

export const rules = restrict({
  user: { read: (u) => u.deletedAt === null, write: (u) => u.id === session.userId },
  post: {
    read: (p) => p.published || p.authorId === session.userId,
    write: (p) => p.authorId === session.userId,
  },
})

export const liveUser = () => ({ deletedAt: null })
export const visiblePost = () => ({ OR: [{ published: true }, { authorId: session.userId }] })
export const ownPost = () => ({ authorId: session.userId })

export const ZMODEL = `
datasource db {
  provider = 'postgresql'
}

model User {
  id        Int       @id @default(autoincrement())
  name      String
  deletedAt DateTime?
  posts     Post[]

  @@allow('read', deletedAt == null)
  @@allow('create,update,post-update,delete', id == auth().id)
}

model Post {
  id        Int     @id @default(autoincrement())
  title     String
  published Boolean @default(false)
  views     Int     @default(0)
  authorId  Int
  author    User    @relation(fields: [authorId], references: [id])

  @@allow('read', published || authorId == auth().id)
  @@allow('create,update,post-update,delete', authorId == auth().id)
}
`
