import { big, constants, date, number, text } from '../expressions.js'
import { compile } from '../predicates.js'
import { condition } from '../tests.js'
import { asColumn, typeOf } from './oracle.js'

const FIELDS_PER_MODEL = 7

function expression(g, rows) {
  const depth = 1 + g.below(2)
  const orNull = (value) => value && `(${condition(g, rows, 0)} ? ${value} : null)`
  const decimal = () => g.column(rows, 'decimal')
  return g.run(
    () => number(g, rows, depth),
    () => number(g, rows, depth),
    () => number(g, rows, 2),
    () => orNull(number(g, rows, 1)),
    () => text(g, rows, depth),
    () => `(${condition(g, rows, 1)} ? ${constants.text(g)} : ${text(g, rows, 1) || 'null'})`,
    () => `Boolean(${condition(g, rows, 1)})`,
    () =>
      g.run(
        () => date(g, rows, 1),
        () => orNull(g.column(rows, 'bool')),
      ),
    () =>
      g.run(
        () => big(g, rows, 1),
        () => orNull(g.column(rows, 'role')),
      ),
    () => decimal() && g.pick([orNull(decimal()), `(${decimal() || null} ?? new Decimal('2.5'))`]),
  )
}

/**
 * Computed fields for each model. Each has the `transformed` function for the client, and `of`,
 * which gives what a column would hold by running the function as it is written.
 */
export function drawFields(g, world, tables) {
  const { Decimal } = world.database.Prisma
  const fieldsOf = (model) => {
    const rows = [{ path: 'r', model }]
    const draw = (at) => {
      const source = `(r) => ${expression(g, rows)}`
      const { original, transformed } = compile(source, Decimal)
      const values = new Map(tables[model].map((row) => [row, asColumn(() => original(row))]))
      const present = [...values.values()].filter((value) => value !== null)
      // No column holds values of several types.
      if (new Set(present.map(typeOf)).size > 1) return draw(at)
      const type = present.length > 0 ? typeOf(present[0]) : undefined
      // An enum column is sorted in the database's own order.
      const isEnum = /\.(role|roleOpt|kind) : null\)$/.test(source)
      const needsSql =
        / [*/%] r\.|reduce/.test(source) && !/ \? |\?\?|\|\||&&|NaN|Infinity/.test(source)
      const of = (row) => (row ? values.get(row) : null)
      return {
        name: `f${at}`,
        source,
        transformed,
        of,
        present,
        type,
        isEnum,
        needsSql,
        isComputed: true,
      }
    }
    return Array.from({ length: FIELDS_PER_MODEL }, (_, at) => draw(at))
  }
  return Object.fromEntries(world.models.map((model) => [model, fieldsOf(model)]))
}

/** The real columns that are mixed in, described in the same way. */
export function columnsOf(world, tables, model) {
  return world.fields[model].int.map((name) => {
    const of = (row) => row?.[name] ?? null
    const present = tables[model].map(of).filter((value) => value !== null)
    return { name, of, present, type: 'number' }
  })
}
