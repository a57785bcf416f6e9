import { expr } from 'prisma-expressionify'
import { db, type User } from '../database.js'
import { isOver18, isPopularAuthor, needsBio } from '../rules.js'
import { show } from '../show.js'

export async function basics(): Promise<void> {
  await show({
    title: 'An ordinary function is the filter',
    model: db.user,
    predicate: isOver18,
    query: () => db.user.findMany({ where: isOver18, select: { name: true, dateOfBirth: true } }),
  })

  await show({
    title: 'Helpers call helpers, and follow relations',
    model: db.user,
    predicate: isPopularAuthor,
    query: () => db.user.findMany({ where: isPopularAuthor, select: { name: true } }),
  })

  const notCalledX = expr((user: User) => user.nick !== 'x')
  await show({
    title: "Null is not 'x', as in JavaScript and unlike in SQL",
    model: db.user,
    predicate: notCalledX,
    query: () => db.user.findMany({ where: notCalledX, select: { name: true, nick: true } }),
  })

  await show({
    title: 'A missing profile, a null bio and an empty bio are all falsy',
    model: db.user,
    predicate: needsBio,
    query: () => db.user.findMany({ where: needsBio, select: { name: true } }),
  })
}
