const HOUR = 3_600_000
const inHours = (hours) => new Date(Date.now() + hours * HOUR)

/** Adds to the seed what it takes for every helper to keep some rows and drop others. */
export async function addRows(client) {
  const user = (id, fields) => ({ id, name: 'Ida', dateOfBirth: new Date(0), ...fields })
  await client.user.createMany({
    data: [
      user(101, { email: 'no address', nick: 'Root', score: -1, createdAt: inHours(-290) }),
      user(102, { email: 'ida@Example.COM', dateOfBirth: new Date('2000-02-29') }),
    ],
  })
  await client.profile.createMany({
    data: [
      { id: 101, userId: 102, bio: ' ', website: 'not a link' },
      { id: 102, userId: 6, website: 'http://example.org' },
    ],
  })
  const post = (id, fields) => ({ id, authorId: 101, title: 'Win', published: true, ...fields })
  await client.post.createMany({
    data: [
      post(101, { content: 'A Casino at https://example.org', createdAt: inHours(30) }),
      post(102, { content: ' one\ttwo  three ', createdAt: inHours(-47) }),
    ],
  })
  const order = (id, fields) => ({ id, customerId: 102, total: '50.00', ...fields })
  await client.order.createMany({
    data: [
      order(101n, { status: 'PENDING', placedAt: inHours(-15 * 24) }),
      order(102n, { status: 'PAID', placedAt: inHours(0) }),
      order(103n, { status: 'PAID', placedAt: new Date('2024-03-05T10:00:00Z') }),
    ],
  })
}

const POST = { author: { include: { profile: true } }, category: true, tags: true, _count: true }

/** What the row types in app.ts include. */
export const INCLUDES = {
  user: {
    profile: true,
    manager: true,
    reports: true,
    posts: true,
    orders: true,
    sessions: true,
    _count: true,
  },
  post: POST,
  order: { customer: true, items: { include: { refunds: true } }, _count: true },
  orderItem: { order: true, refunds: true },
  session: { user: true },
  profile: { user: true },
}

export const keysOf = (rows) => rows.map((row) => `${row.id ?? [row.orderId, row.line]}`).sort()
