import type { AnyFunction } from '../../ir/attachment.js'
import { isBuiltIn } from './untagged.js'
import { builtinNamed, BUILTINS, type Term } from '../../ir/condition.js'
import { lookUp } from './members.js'
import { noteCreated } from '../values/mutation.js'
import { callOnArray } from './lists/arrays.js'
import type { Apply, Site } from '../state/expansion.js'
import { refuse, termOf, Unknown } from '../values/unknown.js'
import { hasGaps, noteMade } from '../values/gaps.js'
import { refuseUse } from './lists/list-variants.js'
import { listKeys } from './reshape.js'
import { folding, spreadOf } from './lists/spread.js'
import { truth } from './operators.js'
import { classOf, keysOf } from '../values/real.js'

/** Calls one of JavaScript's own functions with the row or a callback, if that has a meaning here. */
export function callBuiltin(
  site: Site,
  fn: AnyFunction,
  receiver: unknown,
  args: unknown[],
  apply: Apply,
): { value: unknown } | undefined {
  const { expansion, origin } = site
  const { name } = fn
  const [first] = args
  const unknown = (term: Term): { value: unknown } => ({ value: new Unknown(term) })
  const terms = (): Term[] => args.map((arg) => termOf(expansion, arg))

  if (Array.isArray(receiver)) {
    const isOwn = fn === Array.prototype[name as 'map'] || isBuiltIn(fn)
    return isOwn ? callOnArray(site, receiver, name, args, apply) : undefined
  }
  if (fn === Function.prototype.call) return { value: apply(site, receiver, first, args.slice(1)) }
  if (fn === Function.prototype.apply && Array.isArray(args[1]) && !hasGaps(expansion, args[1])) {
    return { value: apply(site, receiver, first, args[1]) }
  }
  if (
    hasGaps(expansion, first) &&
    fn === Reflect.get(Object, name) &&
    /^(keys|values|entries)$/.test(name)
  ) {
    const itemOf = (key: string, value: unknown): unknown =>
      name === 'keys' ? key : name === 'values' ? value : noteMade(expansion, [key, value])
    return { value: Array.isArray(first) ? refuseUse(site, first) : listKeys(site, first, itemOf) }
  }
  if (!args.some((arg) => arg instanceof Unknown)) {
    const readsShape = [Object.keys, Object.values, Object.entries, Array.isArray] as unknown[]
    return readsShape.includes(fn)
      ? { value: noteCreated(expansion, fn(first as never)) }
      : undefined
  }
  if (fn === Array.from && args.length === 1) return { value: spreadOf(site, first as Unknown) }
  if (fn === Function.prototype.apply && args[1] instanceof Unknown) {
    const folded = folding(site, receiver)(args[1])
    return folded && { value: folded }
  }
  const builtin = BUILTINS.find((each) => each.endsWith(name) && builtinNamed(each) === fn)
  if (builtin === 'Boolean' && args.length === 1) return { value: truth(site, first) }
  if (builtin) return unknown({ kind: 'builtin', name: builtin, args: terms(), origin })
  const tag = classOf(receiver)
  if (tag === 'String' ? isBuiltIn(fn) : tag === 'Decimal') {
    // Decimal's methods are anonymous, so the name comes from the key that holds the function.
    const key = name && name in Object(receiver) ? name : keyOf(receiver as object, fn)
    return unknown({
      kind: 'method',
      of: termOf(expansion, receiver),
      name: key,
      args: terms(),
      origin,
    })
  }
  if (!(first instanceof Unknown) || !isBuiltIn(fn)) return undefined
  const of = first.term
  switch (`${tag}.${name}`) {
    case 'Set.has':
    case 'Map.has':
      return unknown({ kind: 'among', of, values: keysOf(receiver as Set<unknown>), origin })
    case 'Map.get':
      return { value: lookUp(site, of, receiver as Map<unknown, unknown>) }
    case 'RegExp.exec':
    case 'RegExp.test': {
      const { source: pattern, flags } = receiver as RegExp
      if (/[gy]/.test(flags)) {
        const problem = `With the g or y flag, ${name}() starts where it stopped on the previous row.`
        return { value: refuse(site, args, problem, 'Remove the flag.') }
      }
      if (name === 'test') return unknown({ kind: 'match', of, pattern, flags, origin })
      const text: Term = { kind: 'builtin', name: 'String', args: [of], origin }
      const regexp = termOf(expansion, receiver)
      return unknown({ kind: 'method', of: text, name: 'match', args: [regexp], origin })
    }
    default:
      return undefined
  }
}

function keyOf(object: object, member: unknown): string {
  for (const key in object) if (object[key as keyof object] === member) return key
  return ''
}
