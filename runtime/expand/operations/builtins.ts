import type { AnyFunction } from '../../ir/attachment.js'
import { builtinNamed, BUILTINS } from '../../ir/condition.js'
import { asText } from '../../ir/conditions/terms.js'
import type { Site } from '../state/expansion.js'
import { hasGaps, noteMade } from '../values/gaps.js'
import { noteCreated } from '../values/mutation.js'
import { classOf, keysOf } from '../values/real.js'
import { methodCall, refuse, termOf, Unknown } from '../values/unknown.js'
import { callOnArray, UNHANDLED } from './lists/arrays.js'
import { refuseUse } from './lists/list-variants.js'
import { foldSpread, spreadOf } from './lists/spread.js'
import { lookUp } from './members.js'
import { truth } from './operators.js'
import { listKeys } from './reshape.js'
import { isBuiltIn } from './untagged.js'

/**
 * Calls one of JavaScript's own functions with the row or a callback. Gives `UNHANDLED` if that has
 * no meaning here.
 */
export function callBuiltin(
  site: Site,
  fn: AnyFunction,
  receiver: unknown,
  args: unknown[],
): unknown {
  const { expansion, origin } = site
  const { name } = fn
  const [first, second] = args

  if (Array.isArray(receiver)) {
    const isOwn = fn === Array.prototype[name as 'map'] || isBuiltIn(fn)
    return isOwn ? callOnArray(site, receiver, name, args) : UNHANDLED
  }
  if (fn === Function.prototype.call) return expansion.apply(site, receiver, first, args.slice(1))
  if (fn === Function.prototype.apply && Array.isArray(second) && !hasGaps(expansion, second)) {
    return expansion.apply(site, receiver, first, second)
  }
  const listsKeys = fn === Object.keys || fn === Object.values || fn === Object.entries
  if (listsKeys && hasGaps(expansion, first)) {
    const itemOf = (key: string, value: unknown): unknown =>
      name === 'keys' ? key : name === 'values' ? value : noteMade(expansion, [key, value])
    return Array.isArray(first) ? refuseUse(site, first) : listKeys(site, first, itemOf)
  }
  if (!args.some((arg) => arg instanceof Unknown)) {
    const readsShape = listsKeys || fn === Array.isArray
    return readsShape ? noteCreated(expansion, fn(first as never)) : UNHANDLED
  }
  if (fn === Array.from && args.length === 1) return spreadOf(site, first as Unknown)
  if (fn === Function.prototype.apply && second instanceof Unknown) {
    return foldSpread(site, receiver, second) ?? UNHANDLED
  }
  const builtin = BUILTINS.find((each) => each.endsWith(name) && builtinNamed(each) === fn)
  if (builtin === 'Boolean' && args.length === 1) return truth(site, first)
  if (builtin) {
    const terms = args.map((arg) => termOf(expansion, arg))
    return new Unknown({ kind: 'builtin', name: builtin, args: terms, origin })
  }
  const tag = classOf(receiver)
  if (tag === 'String' ? isBuiltIn(fn) : tag === 'Decimal') {
    // Decimal's methods are anonymous, so the name comes from the key that holds the function.
    const key = name && name in Object(receiver) ? name : keyOf(receiver as object, fn)
    return methodCall(site, termOf(expansion, receiver), key, args)
  }
  if (!(first instanceof Unknown) || !isBuiltIn(fn)) return UNHANDLED
  const of = first.term
  switch (`${tag}.${name}`) {
    case 'Set.has':
    case 'Map.has':
      return new Unknown({ kind: 'among', of, values: keysOf(receiver as Set<unknown>), origin })
    case 'Map.get':
      return lookUp(site, of, receiver as Map<unknown, unknown>)
    case 'RegExp.exec':
    case 'RegExp.test': {
      const { source: pattern, flags } = receiver as RegExp
      if (/[gy]/.test(flags)) {
        const problem = `With the g or y flag, ${name}() starts where it stopped on the previous row.`
        return refuse(site, args, problem, 'Remove the flag.')
      }
      if (name === 'test') return new Unknown({ kind: 'match', of, pattern, flags, origin })
      return methodCall(site, asText(of, origin), 'match', [receiver])
    }
    default:
      return UNHANDLED
  }
}

function keyOf(object: object, member: unknown): string {
  for (const key in object) if (object[key as keyof object] === member) return key
  return ''
}
