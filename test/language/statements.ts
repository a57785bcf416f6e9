import { expr } from 'prisma-expressionify'

function assertNever(value) {
  throw new Error(`Unexpected ${value}`)
}

const from = undefined
const limits = { low: 2, high: 18 }

export const user = {
  'const and let': expr((u) => {
    const { low } = limits
    let high = low
    high *= 9
    const age = u.age
    return age > low && age <= high
  }),
  'early returns': expr((u) => {
    if (u.deletedAt) return false
    if (u.role === 'ADMIN') return true
    else if (u.age === null) return u.active
    return u.age > 2
  }),
  'a variable assigned in a branch': expr((u) => {
    let least = 18
    if (u.active) least = 1
    else if (u.verified) least -= 20
    return u.age >= least
  }),
  'a plain value assigned after an early return': expr((u) => {
    let least = '1'
    if (u.role === 'ADMIN') return false
    least += '8'
    return u.age < Number.parseInt(least)
  }),
  'switch with fall-through': expr((u) => {
    let allowed = false
    switch (u.role) {
      case 'ADMIN':
        allowed = true
      // falls through
      case 'EDITOR':
        if (u.active) break
        return false
      default:
        allowed = u.score > 1
    }
    return allowed
  }),
  'an exhaustive switch with an untagged default': expr((u) => {
    switch (u.role) {
      case 'ADMIN':
      case 'EDITOR':
        return u.active
      case 'USER':
        return u.score > 1
      default:
        return assertNever(u.role)
    }
  }),
  'for…of with an early return': expr((u) => {
    for (const word of ['b', 'c']) if (u.name.includes(word)) return true
    return false
  }),
  'for…of into a flag': expr((u) => {
    let found = false
    for (const [least, role] of [
      [17, 'USER'],
      [0, 'ADMIN'],
    ]) {
      if (u.role !== role) continue
      found ||= u.age > least
    }
    return found
  }),
  'for…of over a relation': expr((u) => {
    for (const post of u.posts) if (!post.published) return false
    return true
  }),
  'a flag over a relation': expr((u) => {
    let allLiked = true
    for (const post of u.posts) if (!post.likes) allLiked = false
    return allLiked
  }),
  'a flag and a break over a relation': expr((u) => {
    let least = 18
    for (const post of u.posts) {
      if (post.published) {
        least = 0
        break
      }
    }
    return u.age > least
  }),
  'labelled loops': expr((u) => {
    let result = false
    outer: for (let i = 0; i < 3; i++) {
      for (let j = 1; j < 4; j++) {
        if (u.age === i * j) {
          result = true
          break outer
        }
        if (u.active) continue outer
      }
    }
    return result
  }),
  'a counter': expr((u) => {
    let points = 0
    if (u.active) points++
    if (u.verified) points += 2
    if (u.profile) points++
    return points >= 2
  }),
  'a list of conditions': expr((u) => {
    const conditions = [u.active]
    if (limits.low) conditions.push(u.age > limits.low)
    return conditions.every(Boolean)
  }),
  'both sides assign the same value': expr((u) => {
    let least = 99
    if (u.active) least = 18
    else least = 18
    return u.age >= least
  }),
  'both arms of an expression assign the same value': expr((u) => {
    let least = 99
    const isActive = u.active ? (least = 18) > 0 : (least = 18) < 0
    return isActive && u.age >= least
  }),
  'the same value is assigned before a break and after it': expr((u) => {
    let least = 99
    for (const limit of [18]) {
      if (u.active) {
        least = limit
        break
      }
      least = limit
    }
    return u.age >= least
  }),
  'a throw that is not reached': expr((u) => {
    if (from) throw new Error('never')
    return u.active
  }),
  'a throw for some rows': expr((u) => {
    if (u.age === null) throw new Error(`${u.name} has no age`)
    return u.age > 2
  }),
  'an unused value that throws for some rows': expr((u) => {
    const bio = u.profile.bio
    return u.active || bio === 'a'
  }),
  'a date changed inside a branch': expr((u) => {
    if (!u.active) return false
    const cutoff = new Date(0)
    cutoff.setUTCFullYear(2000)
    return u.createdAt >= cutoff
  }),
  'a date changed between two uses': expr((u) => {
    const bound = new Date('1980-01-01')
    const after = u.createdAt > bound
    bound.setUTCFullYear(2001)
    return after && u.createdAt < bound
  }),
}
