import type { Origin } from '../../../ir/error.js'
import type { Column, Filter, Refused, Row, Scalar } from '../../../ir/filter.js'
import { all, any, FALSE, refusal, refusalIn, TRUE } from '../../../ir/logic.js'
import { rowsWhere } from '../../cases/cases.js'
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
    sum(amount): Scalar | Refused {
      const [row, result] = item(++context.rows)
      const amounts = spread(result.cases, amount).filter(({ when }) => simplify(when) !== FALSE)
      const [first] = amounts
      const type = first && typeOf(first.operand) === 'bigint' ? 'bigint' : 'number'
      const odd = amounts.find(({ operand }) => typeOf(operand) !== type)?.operand
      if (odd?.kind === 'refused') return odd
      if (odd) {
        const problem = 'The database can add up only finite numbers.'
        return refusal(origin, problem, 'Give each item a number, for example with ?? 0.')
      }
      const isCount = amounts.every(
        ({ operand }) => operand.kind === 'known' && operand.value === 1,
      )
      const value = isCount ? undefined : asOneScalar(amounts, type)
      const counted = simplify(any(amounts.map(({ when }) => when)))
      if (value?.kind === 'refused') return value
      return refusalIn(counted) ?? { kind: 'aggregate', type, list, row, where: counted, value }
    },
  }
}

export function filtered(list: List, keeps: (item: Operand) => Filter): List {
  return {
    kind: 'list',
    some: (test) => list.some((item) => all([keeps(item), test(item)])),
    sum: (amount) => list.sum((item) => spread([{ when: keeps(item), operand: item }], amount)),
  }
}

export function mapped(list: List, map: (item: Operand) => Evaluation, flattens: boolean): List {
  return {
    kind: 'list',
    some: (test) =>
      list.some((item) =>
        rowsWhere(map(item), (operand) =>
          flattens && operand.kind === 'list' ? operand.some(test) : test(operand),
        ),
      ),
    sum: (amount) =>
      list.sum((item) =>
        spread(map(item).cases, (operand) =>
          flattens && operand.kind === 'list'
            ? [{ when: TRUE, operand: total(operand.sum(amount)) }]
            : amount(operand),
        ),
      ),
  }
}

export function total(scalar: Scalar | Refused): DatabaseValue {
  return { kind: 'database', type: scalar.kind === 'aggregate' ? scalar.type : 'number', scalar }
}

export function countOf(list: List): DatabaseValue {
  const scalar = list.sum(() => [{ when: TRUE, operand: { kind: 'known', value: 1 } }])
  return {
    ...total(scalar),
    whole: true,
    monotone: { source: scalar, isPositive: list.some(() => TRUE) },
  }
}
