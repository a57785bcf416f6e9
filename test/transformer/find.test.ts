import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import ts from 'typescript'
import { find } from '../../transformer/find/find.js'
import { KEYWORDS, mayNeedTransform } from '../../transformer/find/prefilter.js'
import { transform } from './pipelines.js'

const TAG = '/** @expressionify */'
const IMPORT =
  "import { and, expr, expressionify, restrict, toWhere, translate, validate } from 'prisma-expressionify';"

/** In each case, exactly the functions whose first parameter is called `yes` get a tree. */
function expectFound(code, name = 'a.tsx') {
  const { trees, diagnostics } = transform(code, name)
  const firstParameters = trees.map(({ root }) => root.params[0]?.target.name)
  expect(firstParameters).toEqual(code.match(/\byes\b/g) ?? [])
  expect(diagnostics).toEqual([])
}

describe('the tag', () => {
  test.each([
    '/** Is adult.\n * @param u the user\n * @expressionify\n * @deprecated */ function f(yes) {}',
    '/** Is adult. @expressionify */ function f(yes) {}',
    '/**@expressionify*/ function f(yes) {}',
    '/** @expressionify because it is used in queries */ function f(yes) {}',
    `${TAG}\n// eslint-disable-next-line\n/** More. */ function f(yes) {}`,
    `export ${TAG} function f(yes) {}`,
    `const f = ${TAG} (yes) => 1`,
    `run(no => 1, ${TAG} (yes) => 1)`,
    `const a = no => 1; ${TAG} const b = yes => 1; const c = no => 1`,
    `function f() { ${TAG} return (yes) => 1 }`,
    `${TAG} exports.f = (yes) => 1`,
    `class A { ${TAG} f(a: 1); f(a: 2); f(yes) {} static f(no) {} }`,
    `${TAG} function größe(yes) {}`,
    `const text = '${TAG}'; function f(no) {}`,
    `const text = \`${TAG} \${(no) => 1} ${TAG}\``,
    `const view = <p>${TAG} {(no) => 1}</p>`,
    `const pattern = /@expressionify/; function f(no) {}`,
    '/** Has no @expressionify tag, on purpose. */ function f(no) {}',
    '/** See `@expressionify` */ function f(no) {}',
    '/** @expressionify/core */ function f(no) {}',
    `// ${TAG}\nfunction f(no) {}`,
    `${IMPORT} ${TAG} const f = expr((yes) => 1)`,
  ])('%s', (code) => expectFound(code))

  test.each([
    ['// @expressionify\nfunction f(u) {}', 'misspelt-tag'],
    ['/* @expressionify */ function f(u) {}', 'misspelt-tag'],
    ['/** @Expressionify */ function f(u) {}', 'misspelt-tag'],
    [`${TAG} const limit = 18`, 'misplaced-tag'],
    [`${TAG} const f = memoize((u) => 1)`, 'misplaced-tag'],
    [`${TAG} class A { f(u) {} }`, 'misplaced-tag'],
    [`class A { ${TAG} constructor(u) {} }`, 'misplaced-tag'],
    [`abstract class A { ${TAG} abstract f(u); g(u) {} }`, 'misplaced-tag'],
    [`interface A { ${TAG} f(u): boolean }`, 'misplaced-tag'],
    [`function f(u) {}\n${TAG}`, 'misplaced-tag'],
  ])('%s warns', (code, expected) => {
    const result = transform(code)
    expect(result.code).toBe(code)
    expect(result.diagnostics).toMatchObject([{ code: expected, severity: 'warning' }])
    const [{ start, end }] = result.diagnostics
    expect(code.slice(start, end).toLowerCase()).toBe('@expressionify')
  })

  test('is ignored in a declaration file', () => {
    expectFound(`${TAG} export declare function f(no): boolean`, 'a.d.ts')
  })
})

describe('inline functions', () => {
  test.each([
    'x = { where: (yes) => 1 }',
    "x = { 'where': function (yes) {} }",
    "x = { ['where']: async (no, operators) => 1 }",
    'x = { where(yes) {} }',
    'x = { where /* why */ : (yes) => 1 }',
    'x = { where: <T,>(yes: T) => 1 }',
    'x = { where: ((yes) => 1) as Rule satisfies Rule }',
    'x = { where: { AND: [{ a: "}" }, yes => 1, { NOT: yes => 1 }], posts: { some(yes) {} } } }',
    'x = { where: { a: /[}]/, b: `${a}}`, /* } */ c: pick<A, B>(yes => 1) } }',
    'x = { where: a ? yes => 1 : b ?? (yes => 1) }',
    'x = { where: { ...(a && { OR: [...(b ? [yes => 1] : [])] }) } }',
    'x = { where: { OR: words.map((no) => (yes) => 1), id: { in: ids.filter((no) => 1) } } }',
    'x = { where: { AND: [a && (yes => 1)].filter(Boolean) } }',
    'x = { where: either(yes => 1, yes => 1) }',
    'x = { where: (yes) => u.posts.some((no) => 1) }',
    'x = { where: (yes) => count({ where: (yes) => 1 }) > 1 }',
    'x = { somewhere: (no) => 1 }; knex.where((no) => 1)',
    'db.user.findMany({ orderBy: [(yes) => 1, desc((yes) => 1)], select: (yes) => 1 })',
    'db.user.findMany({ include: { posts: { orderBy: yes => 1, select(yes) {} } } })',
    'db.user.findMany({ select: { _count: { select: { posts: { where: yes => 1 } } } } })',
    'db.user.findUnique({}).profile().posts({ orderBy: (yes) => 1 })',
    "db[name]['findFirst']({ ...(a && { select: (yes) => 1 }) })",
    'db.user.update({ data: { posts: { deleteMany: (yes) => 1 } } })',
    "jest.mock('knex', () => ({ where: (no) => 1 }))",
    'db.user.groupBy({ having: (yes) => 1 })',
    'db.user.update({ data: { posts: { connect: { id, author: (yes) => 1 } } } })',
    'db.user.update({ data: { posts: { set: [{ id, tags: { some: (yes) => 1 } }] } } })',
    'db.user.create({ data: { posts: { connect: ids.map((no) => ({ id, author: (yes) => 1 })) } } })',
    'db.user.update({ data: { posts: { disconnect: [{ id, AND: yes => 1 }], delete: { id, NOT: yes => 1 } } } })',
    'db.user.update({ data: { posts: { connectOrCreate: [{ where: { id, AND: yes => 1 }, create }] } } })',
    'db.user.findMany({ cursor: (yes) => 1 }); db.user.findMany({ cursor: { id, author: (yes) => 1 } })',
    'const key = { id, AND: (yes) => 1 }, filter = { OR: [(yes) => 1], NOT(yes) {} }',
    'const store = { set: (no) => 1, connect(no) {}, cursor: (no) => 1, data: (no) => 1 }',
    'db.post.update({ where: { id }, data: (yes) => ({ likes: 1 }) })',
    'db.post.updateMany({ data: a ? (yes) => 1 : b }); db.post.updateManyAndReturn({ data(yes) {} })',
    'db.post.upsert({ create: (no) => 1, update: (yes) => 1 })',
    'db.post.update({ data: { meta: { toJSON: (no) => 1 }, tags: list.map((no) => 1) } })',
    'Vue.create({ data(no) {} })',
    'useQuery({ select: (no) => 1, orderBy: (no) => 1 })',
    'db.user.findMany({}).then(() => useQuery({ select: (no) => 1 }))',
  ])('%s', (code) => expectFound(code))

  test.each([
    'const where = (yes) => 1; db.user.findMany({ where })',
    'const where: Rule = a ? (yes) => 1 : undefined\nfind({ where: where, take })',
    'let where; if (a) where = (yes) => 1; where ??= (yes) => 1; x = { where }',
    'const where = {}; where.posts = { some: (yes) => 1 }; x = { where: { ...where, id } }',
    "const where = {}; where['author'] = (yes) => 1; x = { where }",
    'const AND = []; AND.push((yes) => 1); x = { where: { AND } }',
    'function where(yes) {} x = { where }',
    'function list(where = (yes) => 1) { return { where } }',
    'const orderBy = (yes) => 1, select = (yes) => 1; db.user.findMany({ orderBy, select })',
    'const data = (yes) => 1; db.user.updateMany({ data })',
    'function a() { const where = (no) => 1 } function b() { const where = (yes) => 1; return { where } }',
    'const where = (no) => 1; function b({ where }) { return { where } }',
    'const isAdult = (no) => 1; db.user.findMany({ where: isAdult })',
    'const select = (no) => 1; useQuery({ select })',
  ])('in a variable named like the key: %s', (code) => expectFound(code))

  test('may take no parameter', () => {
    expect(transform('x = { where: () => true }').trees).toHaveLength(1)
  })
})

describe("literals passed to the package's functions", () => {
  test.each([
    `${IMPORT} and(yes => 1, a ? yes => 1 : b, ...list.map((no) => (yes) => 1))`,
    `${IMPORT} toWhere(db.user, (yes) => 1); translate((no) => 1, (yes, other) => 1)`,
    `${IMPORT} expressionify({ computed: { user: { a: (yes) => 1, b(yes) {} } } })`,
    `${IMPORT} validate({ callback: (no) => 1 }, (yes) => 1, [(yes) => 1, 'message'])`,
    "import { expr as rule } from 'prisma-expressionify'; rule(yes => 1); expr(no => 1)",
    "import * as e from 'prisma-expressionify'; e.not(yes => 1); other.not(no => 1)",
    "import { toSql } from 'prisma-expressionify/sql'; toSql(model, yes => 1)",
    "import { toElasticsearch as to } from 'prisma-expressionify/elasticsearch'; to(yes => 1, { field: no => 1 })",
    "import e = require('prisma-expressionify'); e.expr(yes => 1)",
    "const { or: any } = require('prisma-expressionify'); any(yes => 1)",
    "const { expr } = await import('prisma-expressionify'); expr(yes => 1)",
    "require('prisma-expressionify').expr(yes => 1)",
    "const e_1 = __importStar(require('prisma-expressionify')); (0, e_1.expr)(yes => 1)",
    `${IMPORT} restrict({ post: { read: (yes) => 1, write(yes) {} }, $allModels: { write: a && (yes => 1) } })`,
  ])('%s', (code) => expectFound(code))
})

describe("a function with one of the package's names, from another module", () => {
  test.each([
    "import { expr, and, or, not, asc, desc } from '../db'; expr((yes, n) => 1); and(yes => 1, or(yes => 1, not(yes => 1))); asc(yes => 1); desc(yes => 1)",
    "import { expr as rule } from '@acme/db'; rule(yes => 1); expr(no => 1)",
    "import { not } from '#db'; not<User>(yes => 1)",
    "import * as db from './db.js'; db.or(a, f(b, c), yes => 1); other.or(no => 1)",
    "import { rules } from './db.js'; rules['not'](yes => 1); rules.map(no => 1)",
    "import * as db from './db.js'; const rule = db.expr\nrule(yes => 1)",
    "const { or: any } = require('./db'); any(yes => 1)",
    "const db_1 = __importStar(require('./db')); (0, db_1.expr)(yes => 1)",
    "const { desc } = await import('./db.js'); desc(yes => 1)",
    "import { restrict, toWhere } from './db'; restrict({ post: { read: yes => 1 } }); toWhere(m, yes => 1)",
    "import { and } from 'other'; and((no, second) => 1)",
    "import { and } from 'other'; jest.mock('a', () => and(no => 1))",
    "const and = make('x'); and(no => 1); make('x').or(no => 1)",
  ])('%s', (code) => expectFound(code))

  test.each(['drizzle-orm', 'prisma-expressionify-other'])('from %s fails no build', (from) => {
    const call = 'and(async (u) => { try { await u } finally { calls++ } })'
    expect(transform(`import { and } from '${from}'; ${call}`).diagnostics).toEqual([])
    expect(transform(`${IMPORT} ${call}`).diagnostics).not.toEqual([])
  })
})

describe('a function that a tagged one returns', () => {
  test.each([
    'const f = (yes) => (yes) => (yes) => 1',
    'function f(yes) { if (a) return yes => 1; return b ? yes => 1 : [yes => 1, { g(yes) {} }] }',
    'function f(yes) { const a = yes => 1, b = no => 1; function c(yes) {} return b(1) > 1 ? { a } : c }',
    'function f(yes) { let a; a = yes => 1; const all = []; all.push(yes => 1); return and(a, ...all) }',
    'const f = (yes) => negate((yes) => 1)',
    'const f = (yes) => e.not((yes) => 1)',
    'const f = (yes) => u.posts.some((no) => p.tags.every((no) => 1))',
    'const f = (yes) => !after(u, (no) => 1)',
    'function f(yes) { const test = (no) => 1; return test(u) && u.posts.some(test) }',
  ])('%s', (code) => expectFound(`${TAG} ${code}`))
})

describe('the test that runs before the compiler is loaded', () => {
  test.each([
    'export const add = (a, b) => a + b',
    "db.user.findMany({ where: { name: 'a => b', id: { in: [1, f(2)] } }, select: { id: true } }).then((x) => x)",
    'db.user.findMany({ where: isAdult, take: list.map((x) => x) })',
    "knex.select('id').where((q) => q).delete()",
    "import { and, desc } from 'drizzle-orm'; rows.where(and(eq(a, 1), b)).orderBy(desc(a)).then((x) => x)",
    'const store = { data: () => 1, set(x) {} }',
    'const where = { id: { not: 1 } }; db.user.update({ where, data: { id } }).then((x) => x)',
    'type Args = { where: Filter; run: () => void }',
  ])('passes over %s', (code) => {
    expect(mayNeedTransform(code)).toBe(false)
    const source = ts.createSourceFile('a.ts', code, ts.ScriptTarget.Latest, true)
    expect(find(ts, source).found).toEqual([])
  })

  test("a bundler's own filter lets through every file that it accepts", () => {
    const before = ['', '{', ' ', '\n', '.', '$', 'a', "'", '["', 'é']
    const keys = ['where', 'orderBy', 'select', 'having', 'delete', 'deleteMany', 'Expressionify']
    keys.push('AND', 'data', 'expr', 'not')
    const after = ['', "'", '"]', '`]', 's', ' \r\n']
    const values = [': (u) => 1', ': 1', '(u) {}', '<T>(u) {}', '/* */: (u) => 1', '']
    values.push(
      ' = (u) => 1',
      ' ??= (u) => 1',
      '.push((u) => 1)',
      ')((u) => 1)',
      ' as b',
      ': b } = c',
    )
    const parts = fc.tuple(...[before, keys, after, values].map((each) => fc.constantFrom(...each)))
    const accepted = fc
      .sample(parts, 5000)
      .map((each) => `findMany(${each.join('')}`)
      .filter(mayNeedTransform)
    expect(accepted.length).toBeGreaterThan(1000)
    expect(accepted.filter((code) => !KEYWORDS.test(code))).toEqual([])
  })
})
