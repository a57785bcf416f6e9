// What cannot be translated is refused, never filtered in memory.
// To fix this, give loyaltyScore the tag that isVip has.

function loyaltyScore(user: User) {
  return user.score * 2
}

/** @expressionify */
function isVip(user: User) {
  return loyaltyScore(user) > 100
}

await db.user.findMany({ where: isVip })
