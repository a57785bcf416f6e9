import { expr } from 'prisma-expressionify'

/** @expressionify */
function problemsOf(user) {
  const problems = []
  if (user.age === null) {
    problems.push('no age')
    return problems
  }
  if (!user.active) problems.push('inactive')
  if (user.deletedAt) problems.push(`${user.name} is deleted`)
  return problems
}

/** @expressionify */
function rolesOf(user) {
  const roles = ['reader']
  if (!user.active) return roles
  roles.push('writer')
  return roles
}

/** @expressionify */
function check(post) {
  const result = { valid: true, errors: [] }
  if (!post.published) {
    result.valid = false
    result.errors.push({ code: 'draft' })
  }
  if (!post.likes) result.errors.push({ code: 'unliked' })
  return result
}

export const user = {
  'a list of problems from a helper': expr((u) => problemsOf(u).length === 0),
  'a list that was returned early does not grow': expr((u) => rolesOf(u).includes('writer')),
  'push in a branch': expr((u) => {
    const ids = [1]
    if (u.active) ids.push(2, 3, 4)
    return ids.includes(u.id)
  }),
  'push in a branch that no row takes': expr((u) => {
    const ids = [1]
    if (u.role === 'OWNER') ids.push(2)
    return ids.includes(u.id)
  }),
  'forty checks': expr((u) => {
    const problems = []
    for (let id = 2; id <= 80; id += 2) if (u.id === id) problems.push(id)
    return !problems.length
  }),
  'problems from forEach': expr((u) => {
    const problems = []
    u.posts.forEach((post) => {
      if (post.published) return
      problems.push(post.title)
    })
    return problems.length === 0
  }),
  'more than one problem': expr((u) => {
    const problems = []
    if (!u.active) problems.push('inactive')
    if (!u.verified) problems.push('unverified')
    if (!u.profile) problems.push('no profile')
    return problems.length > 1
  }),
  'the first problem': expr((u) => {
    const problems = []
    if (!u.active) problems.push('inactive')
    if (!u.verified) problems.push('unverified')
    const [first] = problems
    return first === 'unverified' && problems.join() === first
  }),
  'a sum of collected weights': expr((u) => {
    const weights = [1]
    if (u.active) weights.push(2)
    if (u.verified) weights.push(4)
    return weights.reduce((sum, weight) => sum + weight, 0) > 4
  }),
  'spread and concat in place of push': expr((u) => {
    let flags = [...(u.active ? ['active'] : [])]
    if (u.verified) flags = [...flags, 'verified']
    return flags.concat(u.profile ? ['profile'] : []).length === 2
  }),
  'filter with many tests of the row': expr(
    (u) => [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].filter((id) => u.id === id).length > 0,
  ),
  'an object of errors': expr((u) => {
    const errors = {}
    if (!u.nick) errors.nick = 'Required'
    if (u.age < 18) errors.age = 'Too young'
    return Object.keys(errors).length === 0
  }),
  'one key of an object of errors': expr((u) => {
    const errors = { ...(!u.active && { active: 'Inactive' }) }
    if (!u.nick) errors.nick = 'Required'
    return 'active' in errors !== (errors.nick === 'Required')
  }),
  'a result object for each item of a relation': expr((u) =>
    u.posts.some((post) => !check(post).valid && check(post).errors.length > 1),
  ),
  'a list filled in a loop over a relation': expr((u) => {
    const problems = []
    if (!u.active) problems.push('inactive')
    for (const post of u.posts) {
      if (!post.published) problems.push(`${post.title} is a draft`)
    }
    return problems.length === 0
  }),
  'the values collected from a relation': expr((u) => {
    const likes = []
    for (const post of u.posts) if (post.published) likes.push(post.likes)
    return likes.some((count) => count > 2)
  }),
}

export const post = {
  'the code of a collected error': expr((p) =>
    check(p).errors.some(({ code }) => code === 'draft'),
  ),
}
