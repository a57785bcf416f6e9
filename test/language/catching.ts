import { expr } from 'prisma-expressionify'

/** @expressionify */
function requireAge(user) {
  if (user.age === null) throw new Error(`${user.name} has no age`)
  return user.age
}

const nobody = undefined

export const user = {
  'a null that is caught': expr((u) => {
    try {
      return u.profile.public
    } catch {
      return u.active
    }
  }),
  "a helper's throw that is caught": expr((u) => {
    try {
      requireAge(u)
      return true
    } catch {
      return false
    }
  }),
  'a variable that keeps its value where try throws': expr((u) => {
    let age = 99
    try {
      age = requireAge(u)
    } catch {}
    return age > 18
  }),
  'a variable that catch assigns again': expr((u) => {
    let least
    try {
      least = 18
      if (u.profile.public) least = 1
    } catch {
      least = 3
    }
    return u.age >= least
  }),
  'try and catch assign the same value': expr((u) => {
    let least = 99
    try {
      requireAge(u)
      least = 18
    } catch {
      least = 18
    }
    return u.age >= least
  }),
  'a plain error is caught as it is': expr((u) => {
    let least = 0
    try {
      least = JSON.parse('{').least
    } catch (error) {
      if (error instanceof SyntaxError) least = 18
    }
    return u.age >= least
  }),
  'a plain error that only some rows reach': expr((u) => {
    try {
      return u.active && nobody.id === u.id
    } catch {
      return true
    }
  }),
  'an error that is thrown again': expr((u) => {
    try {
      return requireAge(u) > 18
    } catch (error) {
      if (u.active) throw error
      return true
    }
  }),
  'nested blocks, and finally': expr((u) => {
    let points = 0
    try {
      try {
        if (u.profile.public) return false
      } catch {
        requireAge(u)
      }
    } catch {
      points = 1
    } finally {
      points++
    }
    return points > 1
  }),
  'try for each item of a relation': expr((u) =>
    u.posts.some((post) => {
      try {
        return post.content.length === 0
      } catch {
        return true
      }
    }),
  ),
}
