import type { Term } from '../../ir/condition.js'
import { sameTerm } from '../../ir/conditions/same-term.js'
import { asText, hasType, UNDEFINED, valueTerm } from '../../ir/conditions/terms.js'
import type { Origin } from '../../ir/error.js'
import { INHERITED, isPlainObject } from '../../ir/values.js'
import { distribute, willChange } from '../branches/branch.js'
import { contentsCell } from '../branches/contents.js'
import type { Site } from '../state/expansion.js'
import { hasGaps, type Container } from '../values/gaps.js'
import { isShared, mutationError, noteCreated } from '../values/mutation.js'
import { property } from '../values/real.js'
import {
  choose,
  evaluated,
  holdsRow,
  isFork,
  refuse,
  termOf,
  THROWS,
  Unknown,
} from '../values/unknown.js'
import { lengthOf } from './lists/list-length.js'
import { refuseUse, variantsOf } from './lists/list-variants.js'
import { inheritedNames } from './operators.js'
import { readKey } from './reshape.js'

export function getMember(site: Site, object: unknown, key: unknown): unknown {
  const { expansion, origin } = site
  if (object instanceof Unknown) {
    if (object.fork) return eachObject(site, object, (leaf) => getMember(site, leaf, key))
    if (typeof key === 'string' || !(key instanceof Unknown || typeof key === 'symbol')) {
      return new Unknown({ kind: 'get', of: object.term, name: `${key}`, origin })
    }
    const counted = key instanceof Unknown && fromEnd(object.term, key.term, origin)
    if (counted) return new Unknown(counted)
  } else if (hasGaps(expansion, object) && typeof key !== 'symbol') {
    return getWithGaps(site, object, key)
  } else if (!(key instanceof Unknown)) {
    const value = property(object, key)
    const created = expansion.createdAt?.get(object as object)
    return created === undefined ? value : noteCreated(expansion, value, created)
  } else if (isPlainObject(object) || Array.isArray(object)) {
    const own = Object.getOwnPropertyNames(object).map((name): Entry => [
      name,
      getMember(site, object, name),
    ])
    const inherited = inheritedNames(object).filter((name) => !Object.hasOwn(object, name))
    const entries = own.concat(inherited.map((name) => [name, INHERITED]))
    return lookUp(site, asText(key.term, origin), entries)
  }
  if (key instanceof Unknown && key.fork) {
    return distribute(site, key, (leaf) => getMember(site, object, leaf))
  }
  return refuse(
    site,
    [object, key],
    'The database cannot look up a key that depends on the row.',
    'Index a plain object or a Map with a column, or compare each field by name.',
  )
}

/** `list[list.length - 1]` as `list.at(-1)`. What has no length has no such key either. */
function fromEnd(of: Term, key: Term, origin: Origin | undefined): Term | undefined {
  if (key.kind !== 'binary' || key.operator !== '-' || key.right.kind !== 'value') return undefined
  const { left } = key
  const back = key.right.value as number
  const isLength = left.kind === 'get' && left.name === 'length' && sameTerm(left.of, of)
  if (!isLength || !Number.isInteger(back) || back < 1) return undefined
  const yes: Term = { kind: 'method', of, name: 'at', args: [valueTerm(-back)], origin }
  if (of.kind === 'method' || of.kind === 'iterate' || of.kind === 'builtin') return yes
  return { kind: 'choice', test: hasType(left, 'number', origin), yes, no: UNDEFINED }
}

function getWithGaps(site: Site, container: Container, key: unknown): unknown {
  if (isFork(key)) return distribute(site, key, (leaf) => getMember(site, container, leaf))
  if (key instanceof Unknown) return refuseUse(site, container)
  const name = `${key}`
  if (!Array.isArray(container)) return readKey(site, container, name)
  if (name === 'length') return lengthOf(container)
  if (!/^\d+$/.test(name)) return Reflect.get(container, name)
  return getMember(site, variantsOf(site, container), name)
}

/** Applies an operation to each arm of a fork. It throws for the rows that choose a nullish arm. */
export function eachObject(site: Site, fork: Unknown, apply: (leaf: unknown) => unknown): unknown {
  return distribute(site, fork, (leaf) => (leaf == null ? THROWS : apply(leaf)))
}

type Entry = readonly [key: unknown, value: unknown]

/** The value of the entry whose key is `of`, or else `undefined`. */
export function lookUp(site: Site, of: Term, entries: Iterable<Entry>): Unknown {
  const keysByValue = new Map<unknown, unknown[]>()
  for (const [key, value] of entries) {
    const keys = keysByValue.get(value)
    if (keys) keys.push(key)
    else keysByValue.set(value, [key])
  }
  const { expansion, origin } = site
  if (keysByValue.size === 0) keysByValue.set(undefined, [])
  return [...keysByValue].reduceRight<unknown>(
    (otherwise, [value, values]) =>
      choose(expansion, { kind: 'among', of, values, origin }, value, otherwise, true),
    undefined,
  ) as Unknown
}

/** Notes that a value goes into an array or object. */
export function store<Value>({ expansion }: Site, value: Value): Value {
  if (value instanceof Unknown) expansion.rowIsInContainer = true
  return evaluated(expansion, value)
}

/**
 * Prepares a change to a list or object. If only some rows make it, the end of their branch undoes
 * it, provided that it `canMerge`. Otherwise it is refused, as is one that code outside the function
 * would see. It is still made and its refusal waits, since a projection only asks what is read.
 */
export function prepareChange(
  site: Site,
  object: unknown,
  value: unknown,
  canMerge: boolean,
): void {
  const { expansion } = site
  const isOwn =
    expansion.createdAt?.has(object as object) && (Array.isArray(object) || isPlainObject(object))
  if (object instanceof Unknown || (!isOwn && holdsRow(expansion, value))) throw mutationError(site)
  if (!isShared(expansion, object)) return
  const cell = canMerge && contentsCell(expansion, object)
  if (cell) return willChange(expansion, cell)
  // What is read from one item of a list means nothing outside its callback.
  if (expansion.openRowLoops > 0) throw mutationError(site)
  const inputs = [termOf(expansion, object), termOf(expansion, value)]
  ;(expansion.refusals ??= []).push({ kind: 'refused', error: () => mutationError(site), inputs })
}

export function setMember(site: Site, object: unknown, key: unknown, value: unknown): void {
  const isList = Array.isArray(object)
  if (key instanceof Unknown) throw mutationError(site)
  if (isList && hasGaps(site.expansion, object)) {
    ;(site.expansion.refusals ??= []).push(refuseUse(site, object, value).term)
  }
  prepareChange(site, object, value, !isList && typeof key !== 'symbol' && key !== '__proto__')
  ;(object as Record<PropertyKey, unknown>)[key as PropertyKey] = store(site, value)
}
