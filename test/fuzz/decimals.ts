import { constants } from './expressions.js'

// Arithmetic on Decimals, as source text.

const METHODS = ['plus', 'add', 'minus', 'sub', 'times', 'mul']
const COMPARISONS = ['gt', 'gte', 'lt', 'lte', 'equals']
const AMOUNTS = ['1.2', '3', '-0.1', '0', "'0.33333333333333333333'", "new Decimal('1e20')", '100']

/** `betweenColumns` adds what SQLite refuses. */
function calculation(g, rows, depth, betweenColumns) {
  const column = g.column(rows, 'decimal')
  if (depth === 0) return column
  const inner = calculation(g, rows, depth - 1, betweenColumns)
  return g.run(
    () => `${inner}?.${g.pick(METHODS)}(${g.pick(AMOUNTS)})`,
    () => `${inner}?.${g.pick(['neg', 'abs'])}()`,
    () => `new Decimal(${inner} ?? 2)`,
    () => `${inner}?.${g.pick(['round()', 'toDP(1)', 'toDecimalPlaces(2)', 'div(4)'])}`,
    () => `new Decimal(${g.pick(['1', "'19.99'", '-5'])}).${g.pick(METHODS)}(${inner})`,
    !betweenColumns && (() => `${inner}?.div(${g.pick(['3', '-7', '100', "'0.3'"])})`),
    betweenColumns && (() => `${inner}?.${g.pick(METHODS.slice(0, 4))}(${column})`),
    betweenColumns && (() => `${inner}?.${g.pick(METHODS)}(${g.column(rows, 'int') || 2})`),
  )
}

export function decimalTest(g, rows) {
  const value = calculation(g, rows, 1 + g.below(2), g.exactDecimals && g.below(2) === 0)
  return g.pick([
    `${value}?.${g.pick(COMPARISONS)}(${constants.decimal(g)})`,
    `${value}?.${g.pick(COMPARISONS)}(${constants.decimal(g)})`,
    `${value}?.toNumber() ${g.pick(['<', '>=', '==='])} ${constants.small(g)}`,
  ])
}
