import type { Origin } from '../../../ir/error.js'
import { exists } from '../../simplify/exists.js'
import type { Column, Filter, Refused, Row, Scalar } from '../../../ir/filter.js'
import { all, any, FALSE, refusal, refusalIn, TRUE } from '../../../ir/logic.js'
import { collapse, typeOf, where } from '../../cases/cases.js'
import type { Datum, List, Outcome, Result, Stored } from '../../cases/cases.js'
import type { Job } from '../../terms/scope.js'
import { tidy } from '../../simplify/simplify.js'

/** The outcomes that `next` gives for each of some outcomes. */
function spread(
  outcomes: readonly Outcome[],
  next: (datum: Datum) => readonly Outcome[],
): Outcome[] {
  return outcomes.flatMap(({ when, datum }) =>
    next(datum).map((inner) => ({ when: all([when, inner.when]), datum: inner.datum })),
  )
}

/** A list in the database. Each use gets a row of its own, so that uses can nest. */
export function listOf(
  job: Job,
  list: Column,
  item: (id: number) => [Row, Result],
  origin: Origin | undefined,
): List {
  return {
    kind: 'list',
    some(test) {
      const [row, result] = item(++job.rows)
      return exists(list, row, where(result, test), origin)
    },
    sum(amount): Scalar | Refused {
      const [row, result] = item(++job.rows)
      const amounts = spread(result.outcomes, amount).filter(({ when }) => tidy(when) !== FALSE)
      const [first] = amounts
      const type = first && typeOf(first.datum) === 'bigint' ? 'bigint' : 'number'
      const odd = amounts.find(({ datum }) => typeOf(datum) !== type)?.datum
      if (odd?.kind === 'refused') return odd
      if (odd) {
        const problem = 'The database can add up only finite numbers.'
        return refusal(origin, problem, 'Give each item a number, for example with ?? 0.')
      }
      const isCount = amounts.every(({ datum }) => datum.kind === 'known' && datum.value === 1)
      const value = isCount ? undefined : collapse(amounts, type)
      const counted = tidy(any(amounts.map(({ when }) => when)))
      if (value?.kind === 'refused') return value
      return refusalIn(counted) ?? { kind: 'aggregate', type, list, row, where: counted, value }
    },
  }
}

export function filtered(list: List, keeps: (item: Datum) => Filter): List {
  return {
    kind: 'list',
    some: (test) => list.some((item) => all([keeps(item), test(item)])),
    sum: (amount) => list.sum((item) => spread([{ when: keeps(item), datum: item }], amount)),
  }
}

export function mapped(list: List, map: (item: Datum) => Result, flattens: boolean): List {
  return {
    kind: 'list',
    some: (test) =>
      list.some((item) =>
        where(map(item), (datum) =>
          flattens && datum.kind === 'list' ? datum.some(test) : test(datum),
        ),
      ),
    sum: (amount) =>
      list.sum((item) =>
        spread(map(item).outcomes, (datum) =>
          flattens && datum.kind === 'list'
            ? [{ when: TRUE, datum: total(datum.sum(amount)) }]
            : amount(datum),
        ),
      ),
  }
}

export function total(scalar: Scalar | Refused): Stored {
  return { kind: 'stored', type: scalar.kind === 'aggregate' ? scalar.type : 'number', scalar }
}

export function countOf(list: List): Stored {
  const scalar = list.sum(() => [{ when: TRUE, datum: { kind: 'known', value: 1 } }])
  return {
    ...total(scalar),
    whole: true,
    curve: { source: scalar, isPositive: list.some(() => TRUE) },
  }
}
