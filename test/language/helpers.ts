import { isAfter, isBefore } from 'date-fns'
import { and, expr, not, or, translate } from 'prisma-expressionify'

translate(isAfter, (date, other) => date > other)
translate(isBefore, (date, other) => date < other)

const Y2K = new Date('2000-01-01T00:00:00Z')

/** @expressionify */
const isPublished = (post) => post.published

/** @expressionify */
function hasAge({ age, profile }, least = 2, ...roles) {
  return age > least && profile !== null && roles.length < 2
}

/** @expressionify */
const double = (n) => n * 2

/** @expressionify */
function after<Row>(row: Row, pick: (row: Row) => Date, date: Date) {
  return pick(row) > date
}

/** @expressionify */
function olderThan(age) {
  return (u) => u.age > age
}

/** @expressionify */
function mentionsAny(u, [word, ...others]) {
  return word !== undefined && (u.name.includes(word) || mentionsAny(u, others))
}

/** @expressionify */
function reportsTo(u, id, levels) {
  return levels > 0 && (u.managerId === id || (!!u.manager && reportsTo(u.manager, id, levels - 1)))
}

/** @expressionify */
function ageOn(today, born) {
  let age = today.getFullYear() - born.getFullYear()
  const months = today.getMonth() - born.getMonth()
  if (months < 0 || (months === 0 && today.getDate() < born.getDate())) age--
  return age
}

/** @expressionify */
function passes({ check }) {
  return check()
}

class Policy {
  #least = 2

  /** @expressionify */
  allows(u) {
    return this.qualifies(u) && u.age > this.#least
  }

  /** @expressionify */
  qualifies(u) {
    return u.active
  }
}

class OpenPolicy extends Policy {
  /** @expressionify */
  override qualifies(u) {
    return super.qualifies(u) || u.role === 'USER'
  }
}

const policy = new OpenPolicy()
const ZERO_AND_ROLE = [0, 'USER']
const key = 'age'
const rules = { ADMIN: expr((u) => u.active), USER: olderThan(2) }

export const user = {
  'destructured, default and rest parameters': expr((u) => hasAge(u, undefined, 'a')),
  'spread arguments': expr((u) => hasAge(u, ...ZERO_AND_ROLE)),
  'a row inside an object': expr((u) => (({ user }) => user.active)({ user: u })),
  'shadowed names': expr((u) => u.reports.some((u) => u.posts.some((u) => u.published))),
  'point-free': expr((u) => u.posts.some(isPublished)),
  'a helper that returns a value': expr((u) => double(double(u.age)) > 10),
  'a helper that takes a function': expr((u) => after(u, (x) => x.createdAt, Y2K)),
  'a callback inside an object': expr((u) => passes({ check: () => u.active })),
  'a helper that returns a predicate': olderThan(2),
  'the same, called in a lambda': expr((u) => olderThan(2)(u) && u.reports.every(olderThan(0))),
  'recursion on plain values': expr((u) => mentionsAny(u, ['b', 'c', '5'])),
  'recursion with a depth': expr((u) => reportsTo(u, 1, 3) || reportsTo(u, 2, 2) || u.id === 3),
  'an overridden method': expr((u) => policy.allows(u)),
  'a row-free key': expr((u) => u[key] > 2),
  'as, satisfies and !': expr((u) => ((u as { age: number }).age! satisfies number) > 2),
  'call and apply': expr((u) => hasAge.call(null, u) || hasAge.apply(null, [u, -5])),
  'a rule chosen by an enum': expr((u) => rules[u.role]?.(u)),
  'and, or and not inside a function': expr((u) => or((x) => x.active, not(olderThan(2)))(u)),
  'and, or and not': and(
    or(olderThan(2), rules.ADMIN),
    not((u) => u.verified),
  ),
  'date-fns twins': expr(
    (u) => isAfter(u.createdAt, Y2K) && isBefore(u.createdAt, new Date(2020, 0)),
  ),
  'an age on an optional path': expr(
    (u) => !!u.manager?.deletedAt && ageOn(new Date(2018, 1, 1), u.manager.deletedAt) >= 18,
  ),
  'an age in years': expr((u) => ageOn(new Date(2018, 1, 1), u.dateOfBirth) >= 18),
}
