import { beforeAll } from 'vitest'
import { useSchema } from '../../../support/custom-schema.js'

const KEEP = 'onDelete: Restrict, onUpdate: Restrict'

// `n` numbers the rows of each model, and `mark` is there to be written.
const models = `
model Folder {
  n        Int      @id
  mark     Int      @default(0)
  orgId    Int
  id       Int
  size     Int?
  parentId Int?
  parent   Folder?  @relation("tree", fields: [orgId, parentId], references: [orgId, id], ${KEEP})
  children Folder[] @relation("tree")
  docs     Doc[]    @relation("folder")
  archived Doc[]    @relation("archive")
  cover    Cover?
  @@unique([orgId, id])
}
model Cover {
  n        Int     @id
  mark     Int     @default(0)
  orgId    Int
  folderId Int?
  folder   Folder? @relation(fields: [orgId, folderId], references: [orgId, id], ${KEEP})
  @@unique([orgId, folderId])
}
model Doc {
  n          Int     @id
  mark       Int     @default(0)
  orgId      Int
  folderId   Int?
  folder     Folder? @relation("folder", fields: [orgId, folderId], references: [orgId, id], ${KEEP})
  archiveOrg Int?
  archiveId  Int?
  archive    Folder? @relation("archive", fields: [archiveOrg, archiveId], references: [orgId, id], ${KEEP})
  ownerId    Int
  owner      Person  @relation("owner", fields: [ownerId], references: [n], ${KEEP})
  readerId   Int?
  reader     Person? @relation("reader", fields: [readerId], references: [n], ${KEEP})
  tags       Tag[]
}
model Person {
  n       Int      @id
  mark    Int      @default(0)
  born    DateTime
  code    Int?     @unique
  badge   Badge?
  docs    Doc[]    @relation("owner")
  reading Doc[]    @relation("reader")
}
model Badge {
  n      Int    @id
  mark   Int    @default(0)
  code   Int    @unique
  person Person @relation(fields: [code], references: [code], ${KEEP})
}
model Tag {
  n    Int   @id
  mark Int   @default(0)
  docs Doc[]
}`

/** For each model, the model that each of its relations leads to. */
const RELATIONS = {
  folder: { parent: 'folder', children: 'folder', docs: 'doc', archived: 'doc', cover: 'cover' },
  cover: { folder: 'folder' },
  doc: { folder: 'folder', archive: 'folder', owner: 'person', reader: 'person', tags: 'tag' },
  person: { badge: 'badge', docs: 'doc', reading: 'doc' },
  badge: { person: 'person' },
  tag: { docs: 'doc' },
}

const ROWS = {
  person: [
    { n: 1, born: new Date(3000), code: 10 },
    { n: 2, born: new Date(1000), code: 20 },
    { n: 3, born: new Date(2000) },
  ],
  badge: [{ n: 1, code: 10 }],
  folder: [
    { n: 1, orgId: 1, id: 1, size: 5 },
    { n: 2, orgId: 1, id: 2, parentId: 1 },
    { n: 3, orgId: 1, id: 3, parentId: 2, size: 9 },
    { n: 4, orgId: 2, id: 1, size: 1 },
  ],
  // One folder only: Prisma's emulated updateMany fails on two rows that each have a one-to-one child.
  cover: [
    { n: 1, orgId: 1, folderId: 2 },
    { n: 2, orgId: 1 },
  ],
  doc: [
    { n: 1, orgId: 1, ownerId: 1 },
    { n: 2, orgId: 1, ownerId: 1, folderId: 1, archiveOrg: 1, readerId: 2 },
    { n: 3, orgId: 1, ownerId: 2, folderId: 2, archiveId: 1 },
    { n: 4, orgId: 1, ownerId: 2, folderId: 3, archiveOrg: 2, archiveId: 1, readerId: 1 },
    { n: 5, orgId: 2, ownerId: 3, folderId: 1, archiveOrg: 1, archiveId: 2 },
  ],
  tag: [{ n: 1 }, { n: 2 }, { n: 3 }],
}

/** Rows with a key that points at nothing. Folder 2 exists, but in another organization. */
const DANGLING = {
  badge: [{ n: 2, code: 99 }],
  folder: [{ n: 5, orgId: 2, id: 5, parentId: 2 }],
  cover: [{ n: 3, orgId: 2, folderId: 99 }],
  doc: [
    { n: 6, orgId: 2, ownerId: 99, folderId: 2, archiveOrg: 9, archiveId: 1, readerId: 99 },
    { n: 7, orgId: 2, ownerId: 3, folderId: 5, readerId: 99 },
    { n: 8, orgId: 1, ownerId: 99, folderId: 1 },
  ],
}

async function fill({ client, provider }, dangles) {
  for (const rows of dangles ? [ROWS, DANGLING] : [ROWS]) {
    for (const [model, data] of Object.entries(rows)) await client[model].createMany({ data })
  }
  const table = provider === 'mysql' ? '_DocToTag' : '"_DocToTag"'
  const pairs = `(1, 1), (2, 1), (2, 2)${dangles ? ', (2, 99), (3, 99), (99, 3)' : ''}`
  await client.$executeRawUnsafe(`INSERT INTO ${table} VALUES ${pairs}`)
}

/** Every row, linked to the rows that Prisma's own `include` gives for it. */
async function load(client) {
  const tables = {}
  for (const [model, relations] of Object.entries(RELATIONS)) {
    const include = Object.fromEntries(Object.keys(relations).map((name) => [name, true]))
    tables[model] = await client[model].findMany({ include, orderBy: { n: 'asc' } })
  }
  for (const [model, relations] of Object.entries(RELATIONS)) {
    for (const [name, target] of Object.entries(relations)) {
      const linked = (row) => row && tables[target].find(({ n }) => n === row.n)
      for (const row of tables[model]) {
        row[name] = Array.isArray(row[name]) ? row[name].map(linked) : linked(row[name])
      }
    }
  }
  return tables
}

/** A multi-tenant database, with its rows in memory as `tables`. */
export function useTenants(name, relationMode) {
  const database = useSchema(name, { models, relationMode })
  beforeAll(async () => {
    await fill(database, relationMode === 'prisma')
    database.tables = await load(database.client)
  })
  return database
}
