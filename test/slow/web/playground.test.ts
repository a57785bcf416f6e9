import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { playgroundIn } from './page.js'
import { buildSite, launchChromium, serveSite } from './site.js'

const WIDE = { width: 1360, height: 820 }

let site, browser, context, app, page
const requests = []
const pageErrors = []

async function newTab() {
  const tab = await context.newPage()
  tab.on('pageerror', (error) => pageErrors.push(error.message))
  return playgroundIn(tab)
}

beforeAll(async () => {
  await buildSite()
  site = await serveSite()
  browser = await launchChromium()
  context = await browser.newContext({
    viewport: WIDE,
    colorScheme: 'light',
    permissions: ['clipboard-read', 'clipboard-write'],
  })
  context.setDefaultTimeout(180_000)
  context.on('request', (request) => requests.push(request.url()))
  app = await newTab()
  page = app.page
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
})

const query = (body) => `await db.user.findMany({ where: (u) => ${body} })`
const both = (ids) => ({ database: ids, memory: ids })

test('translates while the database loads, and then shows its rows', async () => {
  const held = []
  await context.route('**/pglite*.wasm', (route) => held.push(route))
  await page.goto(site.url)
  await app.idle()
  await expect.poll(() => held.length, { timeout: 60_000 }).toBeGreaterThan(0)
  expect(await page.getByRole('progressbar').isVisible()).toBe(true)
  expect(await app.text('verdict')).toBe('Loading')
  expect(await app.text('sql')).toContain('toSql’s condition for PostgreSQL, not Prisma’s SQL')

  await Promise.all(held.map((route) => route.continue()))
  await context.unrouteAll()
  await app.loaded()
  expect(await app.text('verdict')).toBe('Rows agree: both keep 4 of 8')
  expect(await app.text('sql')).toContain('Prisma’s own SQL')
  expect(await app.output('sql')).toMatch(/^SELECT .*"dateOfBirth" <= \$1/)
  expect(await app.output('where')).toContain('posts: { some: { published: true } }')
  expect(await app.output('condition')).toContain('.dateOfBirth <= new Date(')
  expect(await app.output('javascript')).toContain('function isOver18(user) {')
  expect(await app.output('javascript')).toMatch(/Symbol\.for\(.prisma-expressionify.\)/)
  expect(await app.output('mongodb')).toContain('$elemMatch')
  expect(await app.output('elasticsearch')).toContain('nested')
  expect(await app.output('schema')).toContain('model User {')
})

describe('examples', () => {
  const KEPT = {
    'is-over-18': [1, 3, 6, 7],
    'null-trap': [1, 2, 4, 5, 6, 7, 8],
    'search-form': [1, 3, 7],
    'relation-count': [1, 3],
    every: [6, 7],
    permissions: [1, 2, 4, 5, 6, 7, 8],
    combining: [2, 3, 4, 5],
    arithmetic: [1, Number(9007199254740993n)],
    wildcards: [5, 7],
    update: [1, 3, 6, 7],
    restrict: [2],
  }
  const REFUSED = {
    'missing-tag': ['untagged-call', 'loyaltyScore(user)'],
    'side-effect': ['captured-assignment', 'calls'],
  }

  test('are all listed here', async () => {
    const ids = await page.$$eval('#example option:enabled', (all) => all.map(({ value }) => value))
    expect(ids).toEqual([...Object.keys(KEPT), 'totals', ...Object.keys(REFUSED)])
  })

  test.each(Object.entries(KEPT))('%s returns its rows', async (id, ids) => {
    await app.choose('example', id)
    expect(await app.text('problems')).toBe('')
    expect(await app.rows()).toEqual(both(ids))
    expect(await app.text('verdict')).toMatch(/^Rows agree/)
    const needsSql = ['relation-count', 'arithmetic', 'update'].includes(id)
    expect(await app.text('sql')).toContain(needsSql ? 'that withSql adds' : 'Prisma’s own SQL')
  })

  test('an update shows the new values, and is rolled back', async () => {
    for (const id of ['update', 'null-trap', 'update']) await app.choose('example', id)
    expect(await app.text('verdict')).toBe('Rows agree: both update 4 of 8')
    expect(await app.text('rows')).toContain('88 → 150')
    await app.write(query('u.score > 100'))
    expect(await app.rows()).toEqual(both([]))
    await app.write('await db.post.updateMany({ data: (p) => ({ views: p.views / 3 }) })')
    expect(await app.text('problems')).toContain('Post.views cannot hold')
  })

  test('totals are set beside those of the loaded rows', async () => {
    await app.choose('example', 'totals')
    expect(await app.text('verdict')).toBe('Rows agree: both keep 2 of 2')
    expect(await app.output('sql')).toContain('GROUP BY')
    await app.write('await db.order.aggregate({ _avg: { total: true }, _max: { total: true } })')
    expect(await app.text('verdict')).toBe('Rows agree: both keep 1 of 1')
    expect(await app.text('rows')).toContain('1200.5')
  })

  test('restrict adds its rules to the where, and goes on to withSql if one needs it', async () => {
    await app.choose('example', 'restrict')
    expect(await app.text('where')).toContain('adds the read rule of Post')
    const rules = 'restrict({ user: { read: (u) => u.posts.length > 1 } })'
    const mine = `import { restrict } from 'prisma-expressionify'\nawait db.$extends(${rules})`
    await app.write(`${mine}.post.findMany({ where: (p) => p.author === null })`)
    expect(await app.text('verdict')).toMatch(/^Rows agree/)
    await app.write(`${mine}.user.findMany({ where: (u) => u.id > 0 })`)
    expect(await app.rows()).toEqual(both([1, 3]))
    await app.write(`${mine}.post.updateMany({ data: (p) => ({ views: 0 }) })`)
    expect(await app.text('problems')).toContain('only findMany')
  })

  test.each(Object.entries(REFUSED))('%s is underlined', async (id, [code, underlined]) => {
    await app.choose('example', id)
    expect(await app.text('problems')).toContain(code)
    expect(await app.marked('.cm-lintRange-error')).toContain(underlined)
    expect(await app.text('verdict')).toBe('Not run')
    expect(await page.locator('#sql .code').count()).toBe(0)
  })
})

describe('editing', () => {
  beforeEach(() => app.choose('example', 'null-trap'))

  test('typing changes the SQL, the rows and the address', async () => {
    await page.locator('.cm-line', { hasText: 'return user.nick' }).click()
    await page.keyboard.press('End')
    await page.keyboard.type(' && user.score > 60')
    await app.idle()
    expect(await app.output('sql')).toContain('"score" > $')
    expect(await app.text('sql .bound')).toMatch(/\$\d 60/)
    expect(await app.rows()).toEqual(both([1, 7]))
    expect(page.url()).toContain('#code=')

    await app.choose('example', 'every')
    await page.goBack()
    await expect.poll(app.code).toContain('user.score > 60')
    await app.idle()
    expect(await app.rows()).toEqual(both([1, 7]))
  })

  test("another provider has its own where, and toSql's SQL", async () => {
    await app.write(query("u.name.startsWith('A')"))
    await app.choose('provider', 'mysql')
    expect(await app.text('where')).toContain('needs-sql')
    await app.choose('text', 'collation')
    expect(await app.output('where')).toContain('startsWith')
    expect(await app.text('sql')).toContain('toSql’s condition for MySQL, not Prisma’s SQL')
    expect(await app.output('sql')).toContain('`name`')
    expect(page.url()).toContain('provider=mysql&text=collation')
    await app.choose('text', 'exact')
    await app.choose('provider', 'postgresql')
  })

  test('the mark shows a difference, as it must for a function that keeps count', async () => {
    await app.write(`let n = 0\nconst next = () => (n++ % 8) + 1\n${query('u.id === next()')}`)
    const { database, memory } = await app.rows()
    expect([database.length, memory.length]).toEqual([1, 8])
    expect(await app.text('verdict')).toBe('Rows differ: 7 of 8')
  })

  test('rows in memory have every relation and real Decimals, and may throw', async () => {
    await app.write(query('u.manager.orders.some((o) => o.total.gt(100) && o.customer.active)'))
    expect(await app.rows()).toEqual(both([2, 3, 8]))
    expect(await page.locator('#rows td', { hasText: 'throws' }).count()).toBe(4)
  })

  test.each([
    [query('u.age >'), 'Expression expected'],
    [query('u.nmae === 1'), 'unknown-field'],
    ['const a = 1', 'There is no query to run'],
    ['await db.users.findMany()', 'db has no users'],
    ['await db.user.findMany({ take: 1 })', 'only where, not take'],
    ["import fs from 'node:fs'\nfs.constants", 'no module "node:fs"'],
    ['throw null', 'null'],
  ])('%s is explained', async (code, message) => {
    await app.write(code)
    expect(await app.text('problems')).toContain(message)
    expect(await app.text('verdict')).toBe('Not run')
  })

  test('text is never HTML', async () => {
    const markup = '<img id=made src=icon.svg>'
    await app.write(query(`u.name !== '${markup}'`))
    for (const id of ['javascript', 'tree', 'condition', 'where', 'sql', 'mongodb']) {
      expect(await app.text(id)).toContain(markup)
    }
    expect(await page.locator('#made').count()).toBe(0)
    await app.write(`throw new Error('${markup}')`)
    expect(await app.text('problems')).toContain(markup)
    expect(await page.locator('#made').count()).toBe(0)
  })

  test('an endless loop is stopped, and the editor and the database stay', async () => {
    const before = requests.length
    await app.write('while (true) {}')
    expect(await app.text('problems')).toContain('time-limit')
    expect(await app.code()).toBe('while (true) {}')
    await app.write(query('u.id < 3'))
    expect(await app.rows()).toEqual(both([1, 2]))
    expect(requests.slice(before).filter((url) => url.includes('pglite'))).toEqual([])
  })

  test('code can fetch from this site, and not from another', async () => {
    const other = await serveSite()
    const fetching = (url) => `await fetch('${url}', { mode: 'no-cors' })\n${query('u.id === 1')}`
    try {
      await app.write(fetching(`${site.url}icon.svg`))
      expect(await app.rows()).toEqual(both([1]))
      await app.write(fetching(`${other.url}icon.svg`))
      expect(await app.text('problems')).toContain('Failed to fetch')
      expect(other.received).toEqual([])
    } finally {
      await other.close()
    }
  })
})

test('a node of the tree highlights its source, by pointer and by keyboard', async () => {
  await app.choose('example', 'is-over-18')
  await page.getByRole('tab', { name: 'Tree' }).click()
  await page.locator('.node', { hasText: 'binary <=' }).hover()
  expect(await app.marked('.spotlight')).toBe('user.dateOfBirth <= cutoff')
  await page.mouse.move(0, 0)
  expect(await app.marked('.spotlight')).toBe('')

  for (const key of ['Tab', 'ArrowDown']) await page.keyboard.press(key)
  expect(await app.marked('.spotlight')).toBe('user')
  for (const key of ['ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key)
  expect(await page.locator('.node', { hasText: 'binary <=' }).isVisible()).toBe(false)
  await page.keyboard.press('ArrowDown')
  expect(await app.marked('.spotlight')).toBe('(post: Post) => post.published')
})

test('Tab reaches every control and leaves the editor, and arrows switch tabs', async () => {
  await page.focus('#example')
  const stops = []
  while (stops.length < 20 && stops.at(-1) !== 'text') {
    await page.keyboard.press('Tab')
    stops.push(await app.focused())
  }
  expect(stops.filter(Boolean).join(' ')).toBe(
    'theme share editor-tab rows tree-tab sql-tab provider text',
  )
  await page.focus('#sql-tab')
  await page.keyboard.press('ArrowRight')
  expect(await app.focused()).toBe('mongodb-tab')
  expect([await page.isVisible('#sql'), await page.isVisible('#mongodb')]).toEqual([false, true])
  await page.keyboard.press('Home')
})

test('the theme follows the system until it is chosen', async () => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
  const light = await background()
  await page.emulateMedia({ colorScheme: 'dark' })
  await expect.poll(background, { timeout: 10_000 }).not.toBe(light)
  await page.press('#theme', 'Enter')
  expect(await background()).toBe(light)
})

test('a narrow screen has one column and no sideways scrolling', async () => {
  await page.setViewportSize({ width: 340, height: 700 })
  const boxes = await page.$$eval('.card, [role=tab], select, #share', (all) =>
    all.map((each) => [each.matches('.card'), each.getBoundingClientRect().toJSON()]),
  )
  for (const [isCard, { left, right, width, height }] of boxes) {
    expect(left).toBeGreaterThanOrEqual(0)
    expect(right).toBeLessThanOrEqual(340)
    if (isCard) expect(Math.min(width / 300, height / 100)).toBeGreaterThan(1)
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340)
  await page.setViewportSize(WIDE)
})

test('a damaged link says so', async () => {
  await page.goto(`${site.url}#code=%%%`)
  await expect.poll(() => app.text('notice')).toContain('damaged')
  expect(await app.code()).toContain('isOver18')
})

test('shared code is shown, and runs only after a click', async () => {
  const code = `await fetch('${site.url}icon.svg?ran') // é😀\n${query("u.name === 'Chloé'")}`
  await app.write(code)
  await page.click('#share')
  const link = await page.evaluate(() => navigator.clipboard.readText())
  await page.close()
  const runs = () => site.received.filter((url) => url.endsWith('?ran')).length
  const before = runs()

  const shared = await newTab()
  // This tab needs no database, which is slow to start.
  await shared.page.route('**/pglite*.wasm', () => {})
  await shared.page.goto(link)
  await shared.idle()
  expect(await shared.code()).toBe(code)
  await shared.page.locator('.cm-content').press('Space')
  await shared.idle()
  expect(await shared.text('sql')).toContain('Nothing runs until')
  expect(runs()).toBe(before)

  await shared.page.getByRole('button', { name: 'Run this code' }).click()
  await shared.idle()
  expect(await shared.output('where')).toContain('Chloé')
  expect(runs()).toBeGreaterThan(before)
  await shared.page.close()
})

test('a database that does not load is reported, and the translation still works', async () => {
  await context.route('**/pglite*.wasm', (route) => route.fulfill({ status: 404 }))
  const offline = await newTab()
  await offline.page.goto(site.url)
  await offline.loaded()
  expect(await offline.text('rows')).toContain('The database did not load')
  expect(await offline.output('where')).toContain('dateOfBirth')
})

test('nothing was loaded from outside the site, and the page never threw', () => {
  expect(requests.some((url) => url.endsWith('.wasm'))).toBe(true)
  const own = [site.url, `blob:${new URL(site.url).origin}/`]
  expect(requests.filter((url) => !own.some((start) => url.startsWith(start)))).toEqual([])
  expect(pageErrors).toEqual([])
})
