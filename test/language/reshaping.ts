import { expr } from 'prisma-expressionify'

/** @expressionify */
const withFlags = (user) => ({ ...user, isAdult: user.age >= 18 })

/** @expressionify */
function withoutName({ name: _name, ...others }) {
  return others
}

/** @expressionify */
const isVisible = (item) => ('published' in item ? item.published : item.active)

export const user = {
  'a copy with one more field': expr((u) => withFlags(u).isAdult && withFlags(u).active),
  'a later key wins': expr((u) => ({ ...u, age: u.age ?? 99 }).age > 18),
  'an earlier key loses, if the row has it': expr((u) => {
    const { age, least } = { age: 0, least: 18, ...u }
    return age >= least
  }),
  'a relation of a copy': expr((u) => ({ ...u }).posts.some((post) => post.published)),
  'a rest pattern': expr((u) => {
    const rest = withoutName(withFlags(u))
    return rest.name === undefined && !('name' in rest) && 'age' in rest && rest.isAdult
  }),
  'a spread of an optional relation': expr((u) => ({ public: true, ...u.profile }).public),
  'a copy that is changed for some rows': expr((u) => {
    const copy = { ...u }
    if (u.role === 'ADMIN') copy.active = true
    return copy.active
  }),
  'in tells models apart': expr((u) => isVisible(u) && u.posts.some(isVisible)),
}
