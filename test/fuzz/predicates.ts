import fc from 'fast-check'
import { transformSource } from '../../transformer/transform-source.js'
import { chooser } from './chooser.js'
import { constants, number } from './expressions.js'
import { CAPTURED, guardStatement } from './guards.js'
import {
  assigning,
  collected,
  collecting,
  LOCALS,
  logging,
  reshaping,
  trying,
} from './statements.js'
import { condition, singleTest } from './tests.js'

function statements(g, rows, depth, inLoop = false) {
  const test = () => condition(g, rows, g.below(2))
  const block = (loops = inLoop) => `{ ${statements(g, rows, depth - 1, loops)} }`
  const nests = depth > 0
  const one = () =>
    g.run(
      () => `if (${test()}) return ${g.pick(['true', 'false', test()])};`,
      () => `flag ${g.pick(['=', '||=', '&&='])} ${test()};`,
      () =>
        `if (${test()}) ${g.pick(['flag = !flag', 'flag = true', 'count++', 'count += 2', 'count = 5'])};`,
      () => `const ${g.fresh()} = ${test()};`,
      () => `if (count > 1) return ${test()};`,
      () => {
        const column = g.column(rows, 'bool')
        return column && `if (${column}) throw new Error('no');`
      },
      () => {
        const many = g.relation(rows, 'many')
        const actions = [
          'return flag',
          'flag = true',
          '{ flag = false; break }',
          ...(g.sql ? ['count++', 'count += 2'] : []),
        ]
        return (
          many &&
          `for (const ${many.item} of ${many.path}) if (${condition(g, many.rows, 0)}) ${g.pick(actions)};`
        )
      },
      g.guards && (() => guardStatement(g, rows, test, inLoop)),
      g.statements && (() => collecting(g, rows, test)),
      g.statements && (() => collecting(g, rows, test)),
      g.statements && (() => assigning(g, rows, test)),
      g.statements && (() => reshaping(g, rows, test)),
      g.statements && (() => logging(g, rows, test)),
      g.statements && nests && (() => trying(g, rows, test, block)),
      inLoop && (() => `if (${test()}) ${g.pick(['break', 'continue'])};`),
      nests && (() => `if (${test()}) ${block()}${g.below(2) ? ` else ${block()}` : ''}`),
      nests &&
        (() => {
          const [name, value] = [g.fresh(), number(g, rows, 0) || 'r.id']
          const use = `if (${value} === ${name}) ${g.pick(['return flag', 'flag = true', 'break'])};`
          return `for (const ${name} of [${constants.small(g)}, ${constants.number(g)}]) { ${use} ${statements(g, rows, depth - 1, true)} }`
        }),
      nests &&
        (() => {
          const role = g.column(rows, 'role')
          const labels = g.pick([
            ["case 'ADMIN'", "case 'USER'", 'default'],
            ["case 'EDITOR'", 'default', 'case null'],
          ])
          const clauses = labels.map(
            (label) => `${label}: ${g.pick(['', block(), `${block()} break;`])}`,
          )
          return role && `switch (${role}) { ${clauses.join(' ')} }`
        }),
    )
  return Array.from({ length: 1 + g.below(2) }, one).join(' ')
}

function predicate(g) {
  const model = g.pick(g.models ?? ['sample', 'user', 'sample', 'user', 'post'])
  const rows = [{ path: 'r', model }]
  g.test = (scope, depth) => singleTest(g, scope, depth)
  const body = (depth) =>
    g.statements
      ? `{ ${LOCALS} ${statements(g, rows, depth)} ${statements(g, rows, depth)} return ${g.pick(['flag', 'count > 0'])} ${g.pick(['!==', '||'])} ${collected(g, rows)} }`
      : `{ let flag = false, count = 0; ${statements(g, rows, depth)} return ${g.pick(['flag', 'count > 0', condition(g, rows, 0)])} }`
  if (g.statements === 'only') return { model, source: `(r) => ${body(1 + g.below(2))}` }
  const source = g.run(
    () => `(r) => ${condition(g, rows, 1)}`,
    () => `(r) => ${condition(g, rows, 2)}`,
    () => `(r) => ${condition(g, rows, 2)}`,
    () => `(r) => ${condition(g, rows, 3)}`,
    () => `(r) => ${body(1)}`,
    () =>
      `(r) => { const helper = (r) => ${body(0)}; return ${condition(g, rows, 0)} ${g.pick(['&&', '||'])} !helper(r) }`,
  )
  return { model, source }
}

/**
 * Predicates as `{ model, source }`. Options: `sql` adds what only SQL can state, `exact` text that
 * collations disagree on, `ordersText` `<` on text, `slices` parts of text, `lists` scalar lists, and
 * `exactDecimals` arithmetic between Decimal columns. `models` picks the models,
 * and `without` leaves out column types. `guards` adds guards on captured values that may be
 * nullish, and `unguarded` then adds row-free code that throws, for some rows or for none. `statements`
 * adds `try`, logging, copies of the row and filled lists, and with 'only' every predicate has a body.
 */
export function predicates(options) {
  const tape = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 300, maxLength: 300 })
  return tape.map((numbers) => predicate(chooser(numbers, options)))
}

/**
 * The function as written, which is the oracle, and the same text through the transformer. Both see
 * the `captured` names.
 */
export function compile(source, Decimal, captured = CAPTURED) {
  const { code, diagnostics } = transformSource(
    `/** @expressionify */\nconst rule = ${source}\n`,
    'rule.js',
  )
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message)
  const scope = { Decimal, ...captured }
  const evaluate = (body) => new Function(...Object.keys(scope), body)(...Object.values(scope))
  return { original: evaluate(`return ${source}`), transformed: evaluate(`${code}\nreturn rule`) }
}

/** The rows that a function keeps, and those that its negation keeps. A row that throws is in neither. */
export function partition(rows, original) {
  const [kept, dropped] = [[], []]
  for (const row of rows) {
    try {
      ;(original(row) ? kept : dropped).push(row.id)
    } catch {}
  }
  return [kept, dropped].map((ids) => ids.sort((a, b) => a - b))
}
