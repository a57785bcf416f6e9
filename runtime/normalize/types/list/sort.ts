import type { Origin } from '../../../ir/error.js'
import type { Filter, Refused } from '../../../ir/filter.js'
import { any, constant, FALSE, refusal, refusalIn } from '../../../ir/filters/logic.js'
import { andThen, eachValue, just, refuse, rowsWhere } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { Evaluation, List, Operand, Rank, RelatedRows } from '../../cases/operand.js'
import { simplify } from '../../simplify/simplify.js'
import { asNumeric } from '../number/convert.js'
import type { CallbackCall } from '../table.js'
import type { Outcome } from './outcome.js'
import { rankingOf, type Key, type Ranking } from './ranking.js'

/** `toSorted`, and `sort` of a copy. Only reading the first or last item shows the order. */
export function sort(call: CallbackCall): Evaluation {
  const { list, term, run } = call
  const { body, item, origin } = term
  if (!list.rows) return just(onlyRelations(origin))
  const other = term.total!.variable
  const ranking = rankingOf({ body, item, other, candidate: item, isObject: false }, verdictOf)
  if (!ranking) {
    return refuse(
      origin,
      'The database cannot tell by what this comparator sorts.',
      'Compare the same value of both items with - or <, as in (a, b) => b.views - a.views || a.id - b.id. localeCompare() has no translation.',
    )
  }
  const fails = list.some((a) =>
    list.some((b) => {
      const result = run(a, b)
      return any([result.fails, rowsWhere(result, (it) => constant(typeOf(it) === 'bigint'))])
    }),
  )
  return just(ifCanThrow(fails, origin) ?? sorted(call, list.rows, ranking))
}

/** The item is the comparator's second parameter. */
function verdictOf(outcome: Outcome): number | undefined {
  const isNumber = 'value' in outcome && typeof outcome.value === 'number'
  return isNumber ? -Math.sign(outcome.value as number) || 0 : undefined
}

export function onlyRelations(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'The database can put in order only the rows of one relation, and this is another kind of list.',
    'Use Math.max(...list), Math.min(...list), some() or every().',
  )
}

/** Which pairs of items a callback meets depends on their order, so it must throw for none. */
export function ifCanThrow(fails: Filter, origin: Origin | undefined): Refused | undefined {
  const failing = simplify(fails)
  if (failing === FALSE) return undefined
  return (
    refusalIn(failing) ??
    refusal(
      origin,
      'This callback can throw, on a null or a bigint, and whether it does depends on the order of the rows.',
      'Take out the nulls with filter() first, or give them a value with ??. Put Number() around a difference of bigints.',
      'order-dependent',
    )
  )
}

/** A list in a new order. A stable sort leaves ties in the order that they had. */
export function sorted(call: CallbackCall, rows: RelatedRows, ranking: Ranking): List {
  const { list, term, part } = call
  const ranks = ranking.keys.map((key): Rank => ({
    descending: key.descending,
    valueFor: (row) =>
      andThen(rows.itemFor(row), (item) =>
        andThen(part(key.term, item), (value) => asCompared(value, key, term.origin)),
      ),
  }))
  const order = ranking.isStable ? [...ranks, ...rows.order] : ranks
  return { ...list, rows: { ...rows, order } }
}

/** A value as the callback's operators see it. */
function asCompared(value: Operand, { uses }: Key, origin: Origin | undefined): Evaluation {
  const type = typeOf(value)
  if (uses.has('decimal')) {
    if (type === 'decimal' && uses.size === 1) return just(value)
  } else if (uses.has('equated')) {
    if (/string|enum|number|bigint|boolean/.test(`${type}`)) return asPrimitive(value, origin)
  } else if (type === 'date' || (value.kind === 'known' && value.value === null)) {
    return asNumeric(value, origin)
  } else if (type === 'decimal') {
    if (value.kind === 'database' && !uses.has('ordered')) return just(toNumeric(value)!)
  } else if (type && type !== 'bytes') {
    return uses.has('subtracted') ? asNumeric(value, origin) : asPrimitive(value, origin)
  }
  return just(unsortable(origin))
}

function asPrimitive(value: Operand, origin: Origin | undefined): Evaluation {
  if (typeOf(value) === 'boolean') return asNumeric(value, origin)
  return eachValue(value) ?? just(value)
}

export function unsortable(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'The items are put in order by a value that can be missing, or that is not a number, a date or text.',
    'Give every item a value of one type, for example with ?? 0. Compare dates by getTime(), and Decimals by comparedTo().',
  )
}
