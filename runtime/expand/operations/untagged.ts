import type { AnyFunction } from '../../ir/attachment.js'
import { textAt } from '../../ir/error.js'
import type { Term } from '../../ir/condition.js'
import { and, isNullish, not } from '../../ir/conditions/terms.js'
import { INHERITED, isDecimal } from '../../ir/values.js'
import { DateCopy } from '../values/date-copy.js'
import { libraryHint } from './hints/library-hint.js'
import { noteCreated, watchingMutation, type Invocation } from '../values/mutation.js'
import { spreadOf } from './lists/spread.js'
import type { Site } from '../state/expansion.js'
import { zodHint } from './hints/schema-hint.js'
import { holdsRow, refuse, termOf, Unknown } from '../values/unknown.js'
import { identify, reading } from '../values/real.js'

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
  if (identify(callee) === Date && args.length === 1 && args[0] instanceof Unknown) {
    return new DateCopy(site, args[0].term)
  }
  if (identify(callee) === Set && args.length === 1 && args[0] instanceof Unknown)
    return spreadOf(site, args[0], 'new Set')
  if (args.length === 1 && args[0] instanceof Unknown && isDecimalClass(callee))
    return asDecimal(site, construct(site, callee, [1]), args[0].term)
  return refuseCall(site, callee instanceof Unknown ? undefined : fn, [callee, ...args])
}

const isDecimalClass = reading((fn: unknown) => typeof fn === 'function' && isDecimal(fn.prototype))

/** `new Decimal(value)`. A number has too few digits for a product with one to round it. */
function asDecimal({ expansion, origin }: Site, one: unknown, value: Term): Unknown {
  const of = termOf(expansion, one)
  const type: Term = { kind: 'unary', operator: 'typeof', of: value, origin }
  const object: Term = { kind: 'value', value: 'object' }
  const isObject: Term = { kind: 'binary', operator: '===', left: type, right: object, origin }
  const test = and(isObject, not(isNullish(value)))
  const product: Term = { kind: 'method', of, name: 'times', args: [value], origin }
  return new Unknown({ kind: 'choice', test, yes: value, no: product })
}

export function refuseCall(site: Site, fn: AnyFunction | undefined, inputs: unknown[]): Unknown {
  const caller = site.frame?.tree.name
  const subject = caller ? `${caller}()` : 'This function'
  const written = /^(?:new )?[\p{ID_Continue}$.#]+(?=\([^(]*\)$)/u.exec(
    site.origin ? textAt(site.origin) : '',
  )?.[0]
  const instead = zodHint(inputs[0], site.origin ? textAt(site.origin) : '')
  if (instead) {
    const problem = `${subject} hands the row to a zod schema, which the database cannot run.`
    return refuse(site, inputs, problem, instead, 'untagged-call')
  }
  const canBeTagged = fn && !isBuiltIn(fn) && !written?.startsWith('new ')
  const name = (canBeTagged ? fn.name : written) || fn?.name || 'a function'
  const [problem, hint] =
    fn === INHERITED
      ? [
          'calls an entry of an object, and a text key could name a method that it inherits.',
          'Keep the functions in a Map.',
        ]
      : canBeTagged
        ? [
            `hands the row to ${name}(), which has no @expressionify tag, so the database cannot run it.`,
            `Add /** @expressionify */ above ${name}, or give it a twin with translate().`,
          ]
        : [
            `hands the row to ${name}(), which has no translation.`,
            'Keep the row out of this call. docs/translation.md lists what may be applied to it.',
          ]
  const library = fn && libraryHint(fn, inputs[0])
  const advice = library ? `${library} ${hint}` : hint
  return refuse(site, inputs, `${subject} ${problem}`, advice, 'untagged-call')
}

export function isBuiltIn(fn: AnyFunction): boolean {
  return /\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn))
}
