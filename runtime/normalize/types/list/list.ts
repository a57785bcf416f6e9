import type { Origin } from '../../../ir/error.js'
import type {
  Aggregate,
  Column,
  Filter,
  Refused,
  Row,
  Scalar,
  Summary,
} from '../../../ir/filter.js'
import { all, any, FALSE, refusal, refusalIn, TRUE } from '../../../ir/filters/logic.js'
import { andThen, plain, rowsWhere } from '../../cases/cases.js'
import type { Context } from '../../cases/context.js'
import { asOneScalar } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { Case, DatabaseValue, Evaluation, List, Operand } from '../../cases/operand.js'
import { exists } from '../../simplify/exists.js'
import { simplify } from '../../simplify/simplify.js'

/** The cases that `next` gives for each of some cases. */
function spread(cases: readonly Case[], next: (operand: Operand) => readonly Case[]): Case[] {
  return cases.flatMap(({ when, operand }) =>
    next(operand).map((inner) => ({ when: all([when, inner.when]), operand: inner.operand })),
  )
}

export const isOne = ({ operand }: Case): boolean => operand.kind === 'known' && operand.value === 1

/** A list in the database. Each use gets a row of its own, so that uses can nest. */
export function listOf(
  context: Context,
  list: Column,
  item: (id: number) => [Row, Evaluation],
  origin: Origin | undefined,
): List {
  return {
    kind: 'list',
    some(test) {
      const [row, result] = item(++context.rows)
      return exists(list, row, rowsWhere(result, test), origin)
    },
    sum(amount, summary): Scalar | Refused {
      const [row, result] = item(++context.rows)
      const amounts = spread(result.cases, amount).filter(({ when }) => simplify(when) !== FALSE)
      const [first] = amounts
      const given = first && typeOf(first.operand)
      const isDistinct = summary === 'distinct'
      const keepsType =
        given === 'bigint' ||
        (!summary && given === 'decimal') ||
        (isDistinct && given === 'string')
      const held = keepsType ? given : 'number'
      const odd = amounts.find(({ operand }) => typeOf(operand) !== held)?.operand
      if (odd?.kind === 'refused') return odd
      if (odd) {
        const problem = 'The database can add up only finite numbers.'
        return refusal(origin, problem, 'Give each item a number, for example with ?? 0.')
      }
      const isCount = !first || (!summary && amounts.every(isOne))
      const value = isCount ? undefined : asOneScalar(amounts, held)
      const counted = simplify(any(amounts.map(({ when }) => when)))
      if (value?.kind === 'refused') return value
      const type = isDistinct ? 'number' : held
      const sum: Aggregate = { kind: 'aggregate', type, list, row, where: counted, value }
      return refusalIn(counted) ?? (summary && value ? { ...sum, summary } : sum)
    },
  }
}

export function filtered(list: List, keeps: (item: Operand) => Filter): List {
  const { rows } = list
  return {
    kind: 'list',
    some: (test) => list.some((item) => all([keeps(item), test(item)])),
    sum: (amount, summary) =>
      list.sum((item) => spread([{ when: keeps(item), operand: item }], amount), summary),
    rows: rows && {
      ...rows,
      keeps: (row) => all([rows.keeps(row), rowsWhere(rows.itemFor(row), keeps)]),
    },
  }
}

export function mapped(list: List, map: (item: Operand) => Evaluation): List {
  const { rows } = list
  return {
    kind: 'list',
    some: (test) => list.some((item) => rowsWhere(map(item), test)),
    sum: (amount, summary) => list.sum((item) => spread(map(item).cases, amount), summary),
    rows: rows && { ...rows, itemFor: (row) => andThen(rows.itemFor(row), map) },
  }
}

/** A list with each inner list replaced by its items. */
export function flattened(list: List): List {
  return {
    kind: 'list',
    some: (test) => list.some((item) => (item.kind === 'list' ? item.some(test) : test(item))),
    sum: (amount, summary) =>
      list.sum(
        (item) => (item.kind === 'list' ? [subtotal(item, amount, summary)] : amount(item)),
        summary,
      ),
  }
}

/** What an inner list adds to the summary of a `flatMap`. */
function subtotal(list: List, amount: Parameters<List['sum']>[0], summary?: Summary): Case {
  if (summary === 'distinct') {
    const problem = 'The database cannot count the different values of a list made by flatMap().'
    const hint = 'Start from the model that holds the values, or count within one relation.'
    return { when: TRUE, operand: refusal(undefined, problem, hint) }
  }
  const when = summary ? list.some((item) => any(amount(item).map((each) => each.when))) : TRUE
  return { when, operand: total(list.sum(amount, summary)) }
}

export function total(scalar: Scalar | Refused): DatabaseValue {
  return { kind: 'database', type: scalar.kind === 'aggregate' ? scalar.type : 'number', scalar }
}

export function countOf(list: List): DatabaseValue {
  const scalar = list.sum(() => [{ when: TRUE, operand: plain(1) }])
  return {
    ...total(scalar),
    whole: true,
    monotone: { source: scalar, isPositive: list.some(() => TRUE) },
  }
}
