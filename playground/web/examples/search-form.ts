interface Search {
  text?: string
  roles?: string[]
  minAge?: number
}

/** @expressionify */
function matches(user: User, { text, roles, minAge }: Search) {
  if (text && !user.email.includes(text)) return false
  if (roles && !roles.includes(user.role)) return false
  return minAge === undefined || (user.age ?? 0) >= minAge
}

// A field that is left out leaves no trace. Add minAge: 40.
const form: Search = { text: '.com', roles: ['ADMIN', 'EDITOR'] }

await db.user.findMany({ where: (u) => matches(u, form) })
