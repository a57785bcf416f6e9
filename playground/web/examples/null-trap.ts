// In JavaScript, null !== 'x' is true. In SQL it is not, so the
// obvious { nick: { not: 'x' } } would lose Bob, Femi and Hiro.

/** @expressionify */
function hasProperNick(user: User) {
  return user.nick !== 'x'
}

await db.user.findMany({ where: hasProperNick })
