import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { useSchema } from '../../support/custom-schema.js'

const models = `
  model Owner {
    id Int @id
    n Int @default(0)
    docs Doc[]
    card Card?
    tags Tag[]
    cells Cell[]
  }
  model Doc {
    id Int @id
    n Int @default(0)
    size Int?
    done Boolean @default(false)
    ownerId Int?
    owner Owner? @relation(fields: [ownerId], references: [id], onDelete: Cascade)
    parentId Int?
    parent Doc? @relation("Tree", fields: [parentId], references: [id], onDelete: SetNull, onUpdate: NoAction)
    children Doc[] @relation("Tree")
    @@index([ownerId])
    @@index([parentId])
  }
  model Card {
    id Int @id
    n Int @default(0)
    ownerId Int? @unique
    owner Owner? @relation(fields: [ownerId], references: [id], onDelete: SetNull)
  }
  model Tag {
    id Int @id
    n Int @default(0)
    owners Owner[]
  }
  model Cell {
    x Int
    y Int
    n Int @default(0)
    ownerId Int?
    owner Owner? @relation(fields: [ownerId], references: [id], onDelete: Cascade)
    marks Mark[]
    @@id([x, y])
    @@index([ownerId])
  }
  model Mark {
    id Int @id
    x Int
    y Int
    cell Cell @relation(fields: [x, y], references: [x, y], onDelete: Cascade)
    @@index([x, y])
  }`

export const range = (length, first = 1) => Array.from({ length }, (_, at) => first + at)

/** Prisma's own limit on the values of one statement. */
export const LIMITS = { sqlite: 999, postgresql: 32_766, mysql: 65_535 }

/** `db()` and `sql()` give an extended client, without and with `withSql`. */
export function useOwners(name, relationMode) {
  const previewFeatures = relationMode ? [] : ['relationJoins']
  // Prisma takes no self relation with actions of its own, and no NoAction.
  const emulated = models.replace('SetNull, onUpdate: NoAction', 'Restrict, onUpdate: Restrict')
  const database = useSchema(name, {
    models: relationMode ? emulated : models,
    relationMode,
    previewFeatures,
  })
  const clients = {}
  return Object.assign(database, {
    db: () => (clients.db ??= database.client.$extends(expressionify())),
    sql: () => (clients.sql ??= database.newClient(withSql).$extends(expressionify())),
    /** Replaces the rows of every table. Parents come first. */
    async fill(tables) {
      const { client } = database
      await client.doc.updateMany({ data: { parentId: null } })
      await client.$executeRawUnsafe(
        `DELETE FROM ${database.provider === 'mysql' ? '_OwnerToTag' : '"_OwnerToTag"'}`,
      )
      for (const model of ['mark', 'cell', 'card', 'doc', 'tag', 'owner']) {
        await client[model].deleteMany()
      }
      for (const [model, data] of Object.entries(tables)) await client[model].createMany({ data })
      database.statements.length = 0
    },
    async tables() {
      const orderBy = { id: 'asc' }
      const { owner, doc, card, tag, cell, mark } = database.client
      return {
        owner: await owner.findMany({ orderBy, include: { tags: { orderBy } } }),
        doc: await doc.findMany({ orderBy }),
        card: await card.findMany({ orderBy }),
        tag: await tag.findMany({ orderBy }),
        cell: await cell.findMany({ orderBy: [{ x: 'asc' }, { y: 'asc' }] }),
        mark: await mark.findMany({ orderBy }),
      }
    },
  })
}
