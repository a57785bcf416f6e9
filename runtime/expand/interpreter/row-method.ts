import { ITERATIONS, type Iteration, type Term, type Variable } from '../../ir/condition.js'
import { after } from '../../ir/conditions/terms.js'
import { SETTERS } from '../../ir/dates.js'
import { ExpressionifyError } from '../../ir/error.js'
import { perItem, write } from '../branches/branch.js'
import { deferError } from '../branches/defer.js'
import { followRecipe } from '../operations/libraries.js'
import type { Site } from '../state/expansion.js'
import { DateCopy, dateFrom } from '../values/date-copy.js'
import { ofIteration } from '../values/possible.js'
import { evaluated, methodCall, possibleOf, refuse, termOf, Unknown } from '../values/unknown.js'
import { apply, inlinerOf } from './call.js'

/** Calls a method on a value from the row. Only the schema can tell later what the value is. */
export function callOnRow(site: Site, subject: Unknown, name: unknown, args: unknown[]): unknown {
  const { expansion } = site
  if (typeof name === 'string') {
    if (subject.methods) {
      for (const value of [subject, ...args]) evaluated(expansion, value)
      return followRecipe(site, subject.methods(name), args)
    }
    if (SETTERS.has(name)) return callSetter(site, subject, name, args)
  }
  const [callback] = args
  const hasCallback = args.some((arg) => typeof arg === 'function')
  if (typeof name === 'string' && !hasCallback) return methodCall(site, subject.term, name, args)
  const isReduce = name === 'reduce'
  if (!ITERATIONS.includes(name as 'map') || args.length !== (isReduce ? 2 : 1)) {
    return refuse(
      site,
      [subject, name, ...args],
      'The database cannot run this method on part of the row.',
      'Use some(), every(), filter(), find(), map(), reduce(), toSorted(), forEach() or for…of.',
    )
  }
  const initial = isReduce ? termOf(expansion, args[1]) : undefined
  return iterate(site, subject, name as Iteration, callback, initial)
}

/** A list method with a callback. With `initial`, the callback takes two values. */
export function iterate(
  site: Site,
  subject: Unknown,
  name: Iteration,
  callback: unknown,
  initial?: Term,
): Unknown {
  const { expansion, origin } = site
  const item: Variable = { kind: 'variable', name: 'item' }
  const variable: Variable = { kind: 'variable', name: 'total' }
  const given = initial ? [new Unknown(variable), new Unknown(item)] : [new Unknown(item)]
  const list = name === 'toSorted' ? undefined : subject
  const [result, { steps, writes }] = perItem(expansion, () =>
    deferError(expansion, () => callOnItem(site, callback, given, list)),
  )
  if (writes) {
    throw new ExpressionifyError(
      'row-dependent-mutation',
      'This assigns to an outer variable for each item of a list in the row.',
      'Use some(), every(), filter() or reduce(), and return the value.',
      origin,
    )
  }
  const body = after(steps, termOf(expansion, result))
  const total = initial ? { total: { variable, initial } } : {}
  const term: Term = { kind: 'iterate', name, of: subject.term, item, body, origin, ...total }
  return new Unknown(term, ofIteration(name, possibleOf(result)))
}

/** Calls a callback with some values. With `list`, an index and the list follow them. */
export function callOnItem(
  site: Site,
  callback: unknown,
  given: unknown[],
  list: Unknown | undefined,
): unknown {
  const index = refuse(
    site,
    [],
    'This callback reads its index, and rows in a database have no position.',
    'Read only the item. If a helper has a second parameter, call it in an arrow function.',
    'order-dependent',
  )
  // Inlined directly, the index is an error only if the callback uses it.
  const inline = inlinerOf(callback as () => unknown)
  if (!inline) return apply(site, callback, undefined, given)
  return inline(site, undefined, list ? [...given, index, list] : given)
}

/** `date.setHours(…)` and its relatives, on a date from the row. */
function callSetter(site: Site, date: Unknown, name: string, args: unknown[]): Unknown {
  if (!(date instanceof DateCopy) || date.isHandedOn) {
    return refuse(
      site,
      [date, ...args],
      `${name}() would change a date that the row, or other code, also holds.`,
      'Change a copy: const copy = new Date(date).',
    )
  }
  const time = methodCall(site, date.term, name, args)
  write(site.expansion, date.cell, dateFrom(site, time.term))
  return time
}
