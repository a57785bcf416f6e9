// Some mistakes fail the build. A database cannot count calls
// in your variable: delete the underlined line.
let calls = 0

/** @expressionify */
function isVerified(user: User) {
  calls += 1
  return user.verified === true
}

console.log(calls)
await db.user.findMany({ where: isVerified })
