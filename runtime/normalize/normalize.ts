import type { Condition } from '../ir/condition.js'
import type { Model } from '../ir/model.js'
import { dynamicRoot } from './types/json/json.js'
import { entityOf } from './types/row/field.js'
import type { DocumentShape, Filter, Scalar } from '../ir/filter.js'
import { all, any, FALSE, refusal, refusalIn } from '../ir/logic.js'
import { toNumeric } from './types/number/arithmetic.js'
import {
  collapse,
  eachValue,
  isNullish,
  just,
  andThen,
  typeOf,
  type Datum,
  type Stored,
} from './cases/cases.js'
import { checkSize } from '../ir/parts.js'
import { resolve } from './terms/evaluate.js'
import { bind, startJob, type Options, type Scope } from './terms/scope.js'
import { NULL, stateTest, typeStates } from '../ir/states.js'
import { tidy } from './simplify/simplify.js'
import { falseRows, judge } from './terms/truthiness.js'

function rootOf(source: Model | DocumentShape): Datum {
  if ('fields' in source) return entityOf(source, 0)
  const column = dynamicRoot({ id: 0, model: undefined }, typeStates(['object']))
  return { kind: 'dynamic', column, keys: [] }
}

function start({ row }: Condition, source: Model | DocumentShape, options?: Options): Scope {
  const shape = 'fields' in source ? undefined : source
  const job = startJob(options?.computed, shape)
  return bind(job, undefined, row, rootOf(source))
}

function finish(filter: Filter): Filter {
  const tidied = tidy(filter)
  const refused = refusalIn(tidied)
  if (refused) throw refused.error()
  return tidied
}

/**
 * The rows for which a condition is truthy, with nulls spelled out and negation on the leaves:
 *
 *     !(row.age + 1 > 18)   becomes   age <= 17 or age is null
 */
export function normalize(
  condition: Condition,
  source: Model | DocumentShape,
  options?: Options,
): Filter {
  const verdict = judge(condition.body, start(condition, source, options))
  const filter = finish(options?.negated ? falseRows(verdict) : verdict.yes)
  // Code that was not run may have changed a variable, so it matters even if its value does not.
  finish(verdict.fails)
  return filter
}

/** A key to sort by. It is null where the function gives null, undefined or NaN, or throws. */
export function normalizeKey(
  condition: Condition,
  model: Model,
  options?: Options,
): { value: Scalar; nullWhen: Filter } {
  const result = resolve(condition.body, start(condition, model, options))
  const isNull = (datum: Datum): boolean =>
    isNullish(datum) || (datum.kind === 'known' && Number.isNaN(datum.value))
  const nulls = result.outcomes.filter(({ datum }) => isNull(datum))
  const nullWhen = finish(any([result.fails, ...nulls.map(({ when }) => when)]))
  let present = result.outcomes.filter(({ when, datum }) => !isNull(datum) && tidy(when) !== FALSE)
  if (present.length > 1) {
    // Dates of different sources meet as times, and enums and booleans as their values.
    const plain = (datum: Datum): Datum =>
      typeOf(datum) !== 'date'
        ? datum
        : datum.kind === 'known'
          ? { kind: 'known', value: Number(datum.value) }
          : (toNumeric(datum as Stored) as Stored)
    const { outcomes } = andThen(
      { outcomes: present, fails: nullWhen },
      (datum) => eachValue(datum) ?? just(plain(datum)),
    )
    // The largest double sorts where an infinity would.
    present = outcomes.map(({ when, datum }) =>
      datum.kind === 'known' && (datum.value === Infinity || datum.value === -Infinity)
        ? { when, datum: { kind: 'known', value: Math.sign(datum.value) * Number.MAX_VALUE } }
        : { when, datum },
    )
  }
  const type = present[0] && typeOf(present[0].datum)
  if (!type || present.some(({ datum }) => typeOf(datum) !== type)) {
    const problem = 'A sort key must be a number, text, date or boolean, of one type for all rows.'
    throw refusal(
      condition.body.origin,
      problem,
      'Return one column, or give a list of keys.',
    ).error()
  }
  const value = collapse(present, type)
  if (value.kind === 'refused') throw value.error()
  checkSize(value)
  const isPlainColumn =
    value.kind === 'column' &&
    !value.path &&
    tidy(all([stateTest(value, ~NULL), nullWhen])) === FALSE
  return { value, nullWhen: isPlainColumn ? FALSE : nullWhen }
}
