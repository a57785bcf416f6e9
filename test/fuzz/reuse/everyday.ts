import fc from 'fast-check'
import { chooser } from '../chooser.js'

// Short rules of the kinds that are cached as a whole, which the grammar of predicates seldom draws.

const COLUMNS = {
  user: {
    number: ['r.id', 'r.age', 'r.score', 'r.manager?.age', 'r.posts.length'],
    text: ['r.name', 'r.nick', 'r.email', 'r.manager?.name'],
    date: ['r.createdAt', 'r.dateOfBirth', 'r.deletedAt'],
  },
  post: {
    number: ['r.views', 'r.likes', 'r.authorId', 'r.author.score', 'r.author.managerId'],
    text: ['r.title', 'r.content', 'r.author.name', 'r.category?.name'],
    date: ['r.createdAt', 'r.author.createdAt'],
  },
}
const ORDER = ['<', '<=', '>', '>=']

function leaf(g, model) {
  const column = (type) => g.pick(COLUMNS[model][type])
  const sign = () => g.pick([...ORDER, '===', '!=='])
  const number = () => g.pick([1, 2, 3, 5, 18, 2.5, 100])
  const text = () => g.pick(['"a"', '"ab"', '"bob"'])
  const date = () => `new Date('${g.pick(['2000-01-01', '2020-06-15T12:00Z', '2024-03-10'])}')`
  const step = (value) =>
    g.run(
      () => `(${value} ${g.pick(['+', '-', '*', '/'])} ${number()})`,
      () => `(${number()} ${g.pick(['+', '-', '*'])} ${value})`,
      () => `Math.${g.pick(['floor', 'ceil', 'round', 'abs'])}(${value} / ${number()})`,
    )
  return g.run(
    () => `${column('number')} ${sign()} ${number()}`,
    () => `${number()} ${sign()} ${column('number')}`,
    () => `${step(column('number'))} ${sign()} ${number()}`,
    () => `${step(step(column('number')))} ${sign()} ${number()}`,
    () => `${column('text')} ${g.pick(['===', '!=='])} ${text()}`,
    () => `${column('text')}?.${g.pick(['includes', 'startsWith', 'endsWith'])}(${text()})`,
    () => `${column('date')} ${g.pick(ORDER)} ${date()}`,
    () => `r.createdAt.getTime() ${sign()} ${date()}.getTime()`,
    () => `Math.floor((${date()}.getTime() - r.createdAt) / 86400000) ${sign()} ${number()}`,
    () => `r.createdAt.getFullYear() ${sign()} ${g.pick([2000, 2020, 2024])}`,
    () =>
      `(r.createdAt.getFullYear() === 2020 && r.createdAt.getMonth() ${sign()} ${g.pick([1, 5])})`,
    () => `[1, 2, 3].includes(${column('number')})`,
    () => `["a", "bob"].includes(${column('text')})`,
    () => `[1, 5].some((n) => ${column('number')} ${g.pick(ORDER)} n)`,
    () => `${model === 'user' ? 'r' : 'r.author'}.role ${g.pick(['===', '!=='])} "ADMIN"`,
    model === 'user' && (() => `r.posts.${g.pick(['some', 'every'])}((r) => ${leaf(g, 'post')})`),
  )
}

function condition(g, model, depth) {
  if (depth === 0) return `${g.below(5) === 4 ? '!' : ''}(${leaf(g, model)})`
  const parts = [depth - 1, 0].map((inner) => condition(g, model, inner))
  return `(${parts.join(g.pick([' && ', ' || ']))})`
}

export function everydayRules() {
  return fc.array(fc.noBias(fc.nat(55_439)), { minLength: 60, maxLength: 60 }).map((tape) => {
    const g = chooser(tape, {})
    const model = g.pick(['user', 'post'])
    return { model, source: `(r) => ${condition(g, model, g.below(3))}` }
  })
}
