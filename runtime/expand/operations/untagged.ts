import type { AnyFunction } from '../../ir/attachment.js'
import type { Term } from '../../ir/condition.js'
import { and, hasType, isNullish, not } from '../../ir/conditions/terms.js'
import { textAt } from '../../ir/error.js'
import { INHERITED, isDecimal } from '../../ir/values.js'
import type { Site } from '../state/expansion.js'
import { DateCopy } from '../values/date-copy.js'
import { noteCreated, watchingMutation, type Invocation } from '../values/mutation.js'
import { identify, reading } from '../values/real.js'
import { holdsRow, refuse, termOf, Unknown } from '../values/unknown.js'
import { libraryHint, zodHint } from './hints.js'
import { spreadOf } from './lists/spread.js'

/** Runs ordinary JavaScript. If a callback shows it the row after all, the result is `instead()`. */
export function runUntagged(site: Site, invocation: Invocation, instead: () => unknown): unknown {
  const { expansion } = site
  let result: unknown
  try {
    result = watchingMutation(site, invocation)
  } catch (error) {
    if (!expansion.escaped) throw error
  }
  const { escaped } = expansion
  if (!escaped) return noteCreated(expansion, result)
  if (!escaped.leak) throw escaped.error
  expansion.escaped = undefined
  return instead()
}

export function construct(site: Site, callee: unknown, args: unknown[]): unknown {
  const fn = callee as AnyFunction
  if (!(callee instanceof Unknown) && !args.some((arg) => holdsRow(site.expansion, arg))) {
    return runUntagged(site, { fn, isNew: true, given: args }, () => refuseCall(site, fn, args))
  }
  const [first] = args
  if (args.length === 1 && first instanceof Unknown) {
    if (identify(callee) === Date) return new DateCopy(site, first.term)
    if (identify(callee) === Set) return spreadOf(site, first, 'new Set')
    if (isDecimalClass(callee)) return asDecimal(site, construct(site, callee, [1]), first.term)
  }
  return refuseCall(site, callee instanceof Unknown ? undefined : fn, [callee, ...args])
}

const isDecimalClass = reading((fn: unknown) => typeof fn === 'function' && isDecimal(fn.prototype))

/** `new Decimal(value)`. A number has too few digits for a product with one to round it. */
function asDecimal({ expansion, origin }: Site, one: unknown, value: Term): Unknown {
  const of = termOf(expansion, one)
  const test = and(hasType(value, 'object', origin), not(isNullish(value)))
  const product: Term = { kind: 'method', of, name: 'times', args: [value], origin }
  return new Unknown({ kind: 'choice', test, yes: value, no: product })
}

export function refuseCall(site: Site, fn: AnyFunction | undefined, inputs: unknown[]): Unknown {
  const caller = site.frame?.tree.name
  const subject = caller ? `${caller}()` : 'This function'
  const source = site.origin ? textAt(site.origin) : ''
  const refusal = (problem: string, hint: string): Unknown =>
    refuse(site, inputs, `${subject} ${problem}`, hint, 'untagged-call')
  const instead = zodHint(inputs[0], source)
  if (instead)
    return refusal('hands the row to a zod schema, which the database cannot run.', instead)

  const written = /^(?:new )?[\p{ID_Continue}$.#]+(?=\([^(]*\)$)/u.exec(source)?.[0]
  const library = fn && libraryHint(fn, inputs[0])
  const lead = library ? `${library} ` : ''
  if (fn === INHERITED) {
    return refusal(
      'calls an entry of an object, and a text key could name a method that it inherits.',
      `${lead}Keep the functions in a Map.`,
    )
  }
  if (fn && !isBuiltIn(fn) && !written?.startsWith('new ')) {
    const name = fn.name || 'a function'
    return refusal(
      `hands the row to ${name}(), which has no @expressionify tag, so the database cannot run it.`,
      `${lead}Add /** @expressionify */ above ${name}, or give it a twin with translate().`,
    )
  }
  return refusal(
    `hands the row to ${written || fn?.name || 'a function'}(), which has no translation.`,
    `${lead}Keep the row out of this call. docs/translation.md lists what may be applied to it.`,
  )
}

export function isBuiltIn(fn: AnyFunction): boolean {
  return /\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn))
}
