import type { Prisma } from './generated/sqlite/client.js'

const DAY = 86_400_000
const today = Math.floor(Date.now() / DAY) * DAY

// Dates are relative to today, so that Dev stays a minor and a recent post stays recent.
const daysAgo = (days: number) => new Date(today - days * DAY)
const bornAgo = (years: number) => daysAgo(Math.round(years * 365.25) + 100)

// prettier-ignore
export const users: Prisma.UserCreateManyInput[] = [
  { id: 1, name: 'Ada', email: 'ada@example.com', nick: 'countess', age: 36, dateOfBirth: bornAgo(36), createdAt: daysAgo(900), role: 'ADMIN', score: 92.5, verified: true, settings: { theme: 'dark', digest: { weekly: true } } },
  { id: 2, name: 'Bob', email: 'bob@example.org', nick: null, age: 17, dateOfBirth: bornAgo(17), createdAt: daysAgo(3), role: 'USER', score: 12, verified: false, managerId: 1 },
  { id: 3, name: 'Chloé', email: 'chloe@example.com', nick: 'x', age: null, dateOfBirth: bornAgo(28), createdAt: daysAgo(400), role: 'EDITOR', score: 67.25, verified: null, managerId: 1, settings: { theme: 'light' } },
  { id: 4, name: 'Dev', email: 'dev_99@example.net', nick: '', age: 12, dateOfBirth: bornAgo(12), createdAt: daysAgo(1), role: 'USER', score: 0, verified: null },
  { id: 5, name: 'Eve', email: 'eve@example.com', nick: '100%', age: 18, dateOfBirth: bornAgo(18), createdAt: daysAgo(45), role: 'USER', score: 50, verified: true, managerId: 3 },
  { id: 6, name: 'Femi', email: 'femi@example.org', nick: null, age: 64, dateOfBirth: bornAgo(64), createdAt: daysAgo(2000), role: 'EDITOR', score: -4.5, verified: true, active: false, deletedAt: daysAgo(20) },
  { id: 7, name: 'Grace', email: 'grace@example.com', nick: 'amazing', age: 45, dateOfBirth: bornAgo(45), createdAt: daysAgo(700), role: 'ADMIN', score: 88, verified: false, settings: { theme: 'dark', digest: { weekly: false } } },
  { id: 8, name: 'Hiro', email: 'hiro@example.net', nick: null, age: null, dateOfBirth: bornAgo(15), createdAt: daysAgo(10), role: 'USER', score: 31, verified: null, active: false, managerId: 7 },
]

export const profiles: Prisma.ProfileCreateManyInput[] = [
  { id: 1, userId: 1, bio: 'Writes about engines', website: 'https://ada.example.com' },
  { id: 2, userId: 3, bio: null, website: null },
  { id: 3, userId: 5, bio: '', website: null, public: false },
  { id: 4, userId: 7, bio: 'Compilers and ships', website: null },
]

export const categories: Prisma.CategoryCreateManyInput[] = [
  { slug: 'engineering', name: 'Engineering' },
  { slug: 'news', name: 'News' },
  { slug: 'travel', name: 'Travel' },
]

// prettier-ignore
export const posts: Prisma.PostCreateManyInput[] = [
  { id: 1, authorId: 1, title: 'Notes on the engine', content: 'It weaves patterns.', published: true, likes: 120, views: 3000, categoryId: 'engineering', createdAt: daysAgo(300) },
  { id: 2, authorId: 1, title: 'Prisma tips', content: null, published: true, likes: 8, views: 150, categoryId: 'engineering', createdAt: daysAgo(5) },
  { id: 3, authorId: 1, title: 'Untitled draft', content: null, published: false, likes: null, views: 0, categoryId: null, createdAt: daysAgo(2) },
  { id: 4, authorId: 2, title: 'My first post', content: 'Hello!', published: false, likes: 0, views: 4, categoryId: null, createdAt: daysAgo(2) },
  { id: 5, authorId: 3, title: 'Release 2.0 is out', content: 'Now 50% faster.', published: true, likes: null, views: 800, categoryId: 'news', createdAt: daysAgo(60) },
  { id: 6, authorId: 3, title: 'TypeScript in practice', content: '', published: true, likes: 45, views: 40, categoryId: 'engineering', createdAt: daysAgo(14) },
  { id: 7, authorId: 6, title: '100% snake_case', content: 'A style guide.', published: true, likes: 3, views: 90, categoryId: null, createdAt: daysAgo(1500) },
  { id: 8, authorId: 7, title: 'Finding the first bug', content: 'It was a moth.', published: true, likes: 300, views: 9000, categoryId: 'news', createdAt: daysAgo(200) },
]

export const tags: Prisma.TagCreateManyInput[] = [
  { id: 1, name: 'typescript' },
  { id: 2, name: 'prisma' },
  { id: 3, name: 'history' },
  { id: 4, name: 'unused' },
]

/** Tag ids by post id. */
export const postTags: Record<number, number[]> = { 1: [3], 2: [1, 2], 5: [2], 6: [1], 8: [3] }

/** `Post.keywords` by post id. Only PostgreSQL has scalar lists. */
export const postKeywords: Record<number, string[]> = { 1: ['math', 'looms'], 2: ['orm'] }

// prettier-ignore
export const orders: Prisma.OrderCreateManyInput[] = [
  { id: 1n, customerId: 1, status: 'SHIPPED', total: '259.00', placedAt: daysAgo(40), shippedAt: daysAgo(38) },
  { id: 2n, customerId: 1, status: 'PAID', total: '19.99', placedAt: daysAgo(2), shippedAt: null },
  { id: 3n, customerId: 5, status: 'PENDING', total: '0.00', placedAt: daysAgo(1), shippedAt: null },
  { id: 4n, customerId: 3, status: 'CANCELLED', total: '45.00', placedAt: daysAgo(90), shippedAt: null },
  { id: 9007199254740993n, customerId: 7, status: 'SHIPPED', total: '1200.50', placedAt: daysAgo(30), shippedAt: daysAgo(18) },
]

// prettier-ignore
export const orderItems: Prisma.OrderItemCreateManyInput[] = [
  { orderId: 1n, line: 1, product: 'Keyboard', quantity: 2, price: 120, discount: null },
  { orderId: 1n, line: 2, product: 'Cable', quantity: 4, price: 4.75, discount: 0 },
  { orderId: 2n, line: 1, product: 'Notebook', quantity: 1, price: 19.99, discount: null },
  { orderId: 4n, line: 1, product: 'Mug', quantity: 5, price: 10, discount: 0.1 },
  { orderId: 9007199254740993n, line: 1, product: 'Monitor', quantity: 2, price: 600.25, discount: null },
]

export const refunds: Prisma.RefundCreateManyInput[] = [
  { id: 1, orderId: 1n, line: 2, amount: 4.75 },
  { id: 2, orderId: 4n, line: 1, amount: 45 },
]

// prettier-ignore
export const sessions: Prisma.SessionCreateManyInput[] = [
  { id: '0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01', userId: 1, device: 'laptop', expiresAt: daysAgo(-7) },
  { id: '7c2e4d90-1f6a-4b38-a5d7-3e8c9b0f1a02', userId: 1, device: null, expiresAt: daysAgo(7) },
  { id: 'f41a8b27-9c05-4d6e-b3f2-6a7d5e4c8b03', userId: 5, device: 'phone', expiresAt: daysAgo(-30) },
]

// prettier-ignore
export const samples: Prisma.SampleCreateManyInput[] = [
  { id: 1, text: '', int: 0, big: 0n, float: 0, decimal: '0', bool: false, date: new Date(0), json: {}, bytes: new Uint8Array(), role: 'USER' },
  {
    id: 2, text: 'a_b%c', int: 42, big: 9007199254740993n, float: 1.5, decimal: '10.25', bool: true, date: new Date('2024-02-29T12:30:00.123Z'), json: { a: 1, b: { c: 'x' } }, bytes: new Uint8Array([1, 2, 3]), role: 'ADMIN',
    textOpt: 'a\\b', intOpt: 42, bigOpt: 7n, floatOpt: 0.1, decimalOpt: '0.1', boolOpt: true, dateOpt: new Date('2000-01-01T00:00:00Z'), jsonOpt: { a: null }, bytesOpt: new Uint8Array([255]), roleOpt: 'EDITOR', uuidOpt: '0b9f6c1e-5a3d-4e7b-8c21-9d4f0a6b7c01',
  },
  {
    id: 3, text: 'zoë', int: -7, big: -1n, float: -2.5, decimal: '-3.5', bool: true, date: new Date('1969-07-20T20:17:40Z'), json: [1, 'two'], bytes: new Uint8Array([0]), role: 'EDITOR',
    textOpt: '', intOpt: 0, bigOpt: 0n, floatOpt: 0, decimalOpt: '0', boolOpt: false, dateOpt: new Date(0), jsonOpt: 0, bytesOpt: new Uint8Array(), roleOpt: 'USER',
  },
]

/** The scalar lists of `Sample` by id. */
export const sampleLists: Record<number, object> = {
  2: { texts: ['a', 'b'], ints: [1, 2, 3], roles: ['ADMIN', 'USER'] },
  3: { texts: [''], ints: [0], roles: [] },
}
