import { AsyncLocalStorage } from 'node:async_hooks'
import { expressionify, restrict } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { PATIENT } from '../fuzz/calls/tables.js'
import { useSchema } from '../support/custom-schema.js'
import { databases } from '../support/databases.js'

// An app as the manual would have it written: every key holds the tenant, and ids repeat in each.

const models = `
model Member {
  tenantId Int
  id       Int
  admin    Boolean @default(false)
  tasks    Task[]
  @@id([tenantId, id])
}
model Project {
  tenantId Int
  id       Int
  secret   Boolean @default(false)
  tasks    Task[]
  @@id([tenantId, id])
}
model Task {
  tenantId  Int
  id        Int
  version   Int       @default(0)
  locked    Boolean   @default(false)
  notes     Note[]
  deletedAt DateTime?
  projectId Int
  project   Project   @relation(fields: [tenantId, projectId], references: [tenantId, id], onDelete: Restrict, onUpdate: Restrict)
  ownerId   Int?
  owner     Member?   @relation(fields: [tenantId, ownerId], references: [tenantId, id], onDelete: Restrict, onUpdate: Restrict)
  @@id([tenantId, id])
  @@index([tenantId, projectId])
  @@index([tenantId, ownerId])
}
model Note {
  tenantId Int
  id       Int
  taskId   Int
  task     Task @relation(fields: [tenantId, taskId], references: [tenantId, id], onDelete: Restrict, onUpdate: Restrict)
  @@id([tenantId, id])
  @@index([tenantId, taskId])
}`

const requests = new AsyncLocalStorage()
const session = () => requests.getStore()

/** @expressionify */
const inTenant = (row) => row.tenantId === session().tenantId

const rules = restrict({
  $allModels: { read: inTenant, write: inTenant },
  project: { read: (p) => !p.secret },
  task: { read: (t) => t.deletedAt === null, update: (t) => !t.locked, delete: () => false },
})

const TENANTS = [1, 2, 3]
const key = (tenantId, id) => ({ tenantId_id: { tenantId, id } })
const as = (tenantId, work) => requests.run({ tenantId }, async () => await work())
const codeOf = (sent) => sent.then(() => 'done').catch((error) => error.code ?? error)
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, at) => make(at)))

const settings = databases.flatMap((name) => [
  [name, 'foreignKeys'],
  [name, 'prisma'],
])

describe.each(settings)('%s, relationMode %s', (name, relationMode) => {
  const database = useSchema(name, { models, relationMode })
  let db, app
  let lastId = 100
  const newTask = (more) =>
    db.task.create({ data: { tenantId: 1, id: ++lastId, projectId: 2, ...more } })
  const stored = ({ id }) => db.task.findUnique({ where: key(1, id) })

  beforeAll(async () => {
    db = database.newClient(undefined, { transactionOptions: PATIENT }).$extends(expressionify())
    app = db.$extends(rules)
    const inEach = (rows) => ({
      data: TENANTS.flatMap((tenantId) => rows.map((row) => ({ tenantId, ...row }))),
    })
    await db.member.createMany(inEach([{ id: 1 }, { id: 2 }]))
    await db.project.createMany(inEach([{ id: 1 }, { id: 2 }, { id: 3, secret: true }]))
    await db.task.createMany(
      inEach([
        { id: 1, projectId: 1, ownerId: 1 },
        { id: 2, projectId: 1, deletedAt: new Date(0) },
        { id: 3, projectId: 3 },
      ]),
    )
  })

  test('300 requests at once each see and write their own tenant', async () => {
    const request = async (at) => {
      const { tenantId } = session()
      const [found, project, count, created] = await Promise.all([
        Promise.all(TENANTS.map((each) => app.task.findUnique({ where: key(each, 1) }))),
        app.project.findFirst({ where: { id: 1 }, include: { tasks: true, _count: true } }),
        app.task.count({ where: { id: { lt: 100 } } }),
        at % 4 === 0 && codeOf(app.member.create({ data: { tenantId: 1, id: 1000 + at } })),
      ])
      expect(found.map((task) => task?.tenantId)).toEqual(
        TENANTS.map((each) => (each === tenantId ? each : undefined)),
      )
      expect(project).toMatchObject({ tasks: [{ tenantId, id: 1 }], _count: { tasks: 1 } })
      expect(count).toBe(2)
      if (created) expect(created).toBe(tenantId === 1 ? 'done' : 'denied')
    }
    await times(300, (at) => as(TENANTS[at % 3], () => request(at)))
    expect(await db.member.count({ where: { id: { gte: 1000 } } })).toBe(25)
    await expect(app.task.findMany()).rejects.toThrow(TypeError)
  })

  test('linking a row sets off no action on the rows that point at it', () =>
    as(1, async () => {
      const task = await newTask()
      await db.note.create({ data: { tenantId: 1, id: task.id, taskId: task.id } })
      const where = key(1, task.id)
      await app.task.update({ where, data: { owner: { connect: key(1, 1) } } })
      expect(await stored(task)).toMatchObject({ ownerId: 1 })
      await app.member.update({ where: key(1, 2), data: { tasks: { connect: where } } })
      expect(await stored(task)).toMatchObject({ ownerId: 2 })
      await db.task.update({ where, data: { ownerId: null } })
    }))

  test('no write leaves the tenant, or reaches a hidden project', () =>
    as(1, async () => {
      const change = (data) => codeOf(app.task.update({ where: key(1, 1), data }))
      expect(await change({ tenantId: 2, id: 50 })).toBe('P2025')
      expect(await change({ projectId: 3 })).toBe('P2025')
      expect(await change({ owner: { connect: key(2, 2) } })).toBe('P2025')
      expect(await codeOf(app.task.delete({ where: key(1, 1) }))).toBe('denied')
      const nested = (projectId) => ({ tasks: { create: { id: 60, projectId } } })
      expect(await codeOf(app.member.update({ where: key(1, 2), data: nested(3) }))).toBe('P2025')
      expect(await codeOf(app.member.update({ where: key(1, 2), data: nested(2) }))).toBe('done')
      const where = { id: { lt: 10 } }
      expect(await app.task.updateMany({ where, data: { version: 7 } })).toEqual({ count: 2 })
      expect(await db.task.count({ where: { ...where, version: 7 } })).toBe(2)
    }))

  test("to connect one relation cannot point another's key at a hidden row", async () => {
    await db.project.createMany({
      data: [
        { tenantId: 1, id: 9 },
        { tenantId: 2, id: 9, secret: true },
      ],
    })
    const task = await newTask({ projectId: 9 })
    const { task: tasks, member } = db.$extends(restrict({ project: { read: (p) => !p.secret } }))
    const moves = [
      tasks.update({ where: key(1, task.id), data: { owner: { connect: key(2, 1) } } }),
      member.update({ where: key(2, 1), data: { tasks: { connect: key(1, task.id) } } }),
    ]
    for (const move of moves) expect(await codeOf(move)).toBe('P2025')
    expect(await stored(task)).toEqual(task)
  })

  test.each(['update', 'updateMany'])(
    'of 20 writers of one version, one wins: %s',
    async (operation) => {
      const task = await newTask()
      const row = operation === 'update' ? key(1, task.id) : { id: task.id }
      const args = { where: { ...row, version: 0 }, data: { version: { increment: 1 } } }
      const results = await times(20, () =>
        as(1, () => app.task[operation](args)).then(
          ({ count = 1 }) => count,
          (error) => (error.code === 'P2025' ? 0 : error),
        ),
      )
      expect(results.filter((result) => result !== 0)).toEqual([1])
      expect(await stored(task)).toMatchObject({ version: 1 })
    },
  )

  test('a row that is locked among 20 writers changes no more', async () => {
    const task = await newTask()
    const where = key(1, task.id)
    let atLock
    const codes = await times(20, async (at) => {
      const write = () => app.task.update({ where, data: { version: { increment: 1 } } })
      const code = await codeOf(as(1, write))
      if (at === 2) atLock = await db.task.update({ where, data: { locked: true } })
      return code
    })
    expect(codes.filter((code) => code !== 'denied')).toEqual(Array(atLock.version).fill('done'))
    expect(await stored(task)).toEqual(atLock)
  })

  test('20 upserts of one new row all count', async () => {
    const id = ++lastId
    const create = { tenantId: 1, id, projectId: 2, version: 1 }
    const args = { where: key(1, id), create, update: { version: { increment: 1 } } }
    const codes = await times(20, () => codeOf(as(1, () => app.task.upsert(args))))
    expect(codes).toEqual(Array(20).fill('done'))
    expect(await stored({ id })).toMatchObject({ version: 20 })
  })
})
