import { liveUser, ownPost, session, visiblePost } from './policy.js'

const select = { id: true, title: true, views: true }
const withAuthor = { ...select, author: { select: { name: true } } }
const counting = (posts) => ({ name: true, _count: { select: { posts } } })
const orderBy = { id: 'asc' }

/** Each is made under the policy by `ruled`, and on a plain client by `byHand`. `n` varies. */
export const READS = {
  'A page of posts': {
    ruled: (db, n) => db.post.findMany({ where: { views: { gte: n } }, select, orderBy, take: 20 }),
    byHand: (db, n) =>
      db.post.findMany({
        where: { views: { gte: n }, ...visiblePost() },
        select,
        orderBy,
        take: 20,
      }),
  },
  'A post by its id': {
    ruled: (db, n) => db.post.findUnique({ where: { id: n }, select }),
    byHand: (db, n) => db.post.findUnique({ where: { id: n, ...visiblePost() }, select }),
  },
  'Users with their posts': {
    ruled: (db, n) =>
      db.user.findMany({
        where: { id: { gte: n } },
        select: { name: true, posts: { select, orderBy } },
        orderBy,
      }),
    byHand: (db, n) =>
      db.user.findMany({
        where: { id: { gte: n }, ...liveUser() },
        select: { name: true, posts: { where: visiblePost(), select, orderBy } },
        orderBy,
      }),
  },
  'Posts with their authors': {
    // It gives a hidden author as null, although the relation is required.
    differsInZenStack: true,
    ruled: (db, n) =>
      db.post.findMany({ where: { views: { gte: n } }, select: withAuthor, orderBy }),
    byHand: (db, n) =>
      db.post.findMany({
        where: { views: { gte: n }, ...visiblePost(), author: liveUser() },
        select: withAuthor,
        orderBy,
      }),
  },
  'Users with a count of posts': {
    ruled: (db, n) =>
      db.user.findMany({ where: { id: { gte: n } }, select: counting(true), orderBy }),
    byHand: (db, n) =>
      db.user.findMany({
        where: { id: { gte: n }, ...liveUser() },
        select: counting({ where: visiblePost() }),
        orderBy,
      }),
  },
  'A count through a relation': {
    ruled: (db, n) => db.user.count({ where: { posts: { some: { views: { gte: n } } } } }),
    byHand: (db, n) =>
      db.user.count({
        where: { posts: { some: { views: { gte: n }, ...visiblePost() } }, ...liveUser() },
      }),
  },
}

/** The author of posts 5 and 6. */
export const AUTHOR = 3

const draft = (n) => ({ title: `Draft ${n}`, authorId: session.userId })

/** By hand, nothing checks the row that a write leaves. */
export const WRITES = {
  update: {
    ruled: (db, n) => db.post.update({ where: { id: 5 }, data: { views: n }, select }),
    byHand: (db, n) =>
      db.post.update({ where: { id: 5, ...ownPost() }, data: { views: n }, select }),
  },
  updateMany: {
    ruled: (db, n) => db.post.updateMany({ where: { id: { lt: 9 } }, data: { views: n } }),
    byHand: (db, n) =>
      db.post.updateMany({ where: { id: { lt: 9 }, ...ownPost() }, data: { views: n } }),
  },
  create: {
    ruled: (db, n) => db.post.create({ data: draft(n), select: { title: true } }),
    byHand: (db, n) => db.post.create({ data: draft(n), select: { title: true } }),
  },
}
