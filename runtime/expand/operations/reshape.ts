import type { Term } from '../../ir/condition.js'
import { and, FALSE, hasType, not, or, TRUE, valueTerm } from '../../ir/conditions/terms.js'
import type { BinaryOperator } from '../../ir/tree.js'
import { entryOf, mergedObjects } from '../branches/contents.js'
import type { Site } from '../state/expansion.js'
import {
  noteMade,
  Optional,
  placed,
  SHAPE,
  Shape,
  shapeOf,
  UNORDERED,
  type Layer,
} from '../values/gaps.js'
import { BOOLEAN } from '../values/possible.js'
import { choose, isFork, refuse, Unknown } from '../values/unknown.js'

// Objects whose keys depend on the row: copies such as `{ ...row, extra }`, and those that are
// filled under conditions. Only the schema knows a row's keys, so they are asked for one by one.

type Fields = Record<string, unknown>

/** `{ ...target, ...source }`, for the rows that pass `when`. */
export function spread(site: Site, target: Fields, source: unknown, when?: Term): Fields {
  const { expansion } = site
  const also = (test: Term | undefined): Term | undefined =>
    when && test ? and(when, test) : (when ?? test)
  if (isFork(source)) {
    const { test, yes, no } = source.fork
    const withYes = spread(site, target, yes, also(test))
    // In `...(test && { … })` the other arm is the falsy test, which has no keys.
    const isFalsy = no instanceof Unknown && no.term === test
    return isFalsy ? withYes : spread(site, withYes, no, also(not(test)))
  }
  if (source instanceof Unknown) return withLayer(site, target, { of: source, when, without: [] })
  const { [SHAPE]: shape, ...fields } = { ...(source as Fields) }
  if (!shape && !when) return { ...target, ...fields }

  let result = target
  for (const layer of (shape as Shape | undefined)?.layers ?? []) {
    result = withLayer(site, result, { ...layer, when: also(layer.when) })
  }
  for (const [key, field] of Object.entries(fields)) {
    const [test, value] =
      field instanceof Optional ? [also(field.when), field.value] : [when, field]
    const changed = { ...result, [key]: value }
    result = test ? mergedObjects(expansion, test, changed, result) : changed
  }
  return shape ? { [SHAPE]: placed(expansion, new Shape([])), ...result } : result
}

/** A key that the object has so far keeps its value only for the rows whose layer lacks it. */
function withLayer(site: Site, target: Fields, layer: Layer): Fields {
  const { expansion } = site
  let result = target
  for (const key of Object.keys(target)) {
    if (key === SHAPE || layer.without.includes(key)) continue
    const changed = { ...result, [key]: readLayer(site, layer, key) }
    result = mergedObjects(expansion, layerHas(site, layer, key), changed, result)
  }
  const layers = [...(shapeOf(target)?.layers ?? []), layer]
  return { ...result, [SHAPE]: placed(expansion, new Shape(layers)) }
}

/** What a rest pattern takes from a value, after the given keys. */
export function restOf(site: Site, value: unknown, keys: readonly PropertyKey[]): Fields {
  const rest = { ...spread(site, {}, value) }
  for (const key of keys) delete rest[key as string]
  const layers = shapeOf(rest)?.layers.map((layer) => ({
    ...layer,
    without: [...layer.without, ...keys.map(String)],
  }))
  if (layers) rest[SHAPE] = new Shape(layers)
  return noteMade(site.expansion, rest)
}

function layersWith(object: Fields, key: string): Layer[] {
  return shapeOf(object)?.layers.filter(({ without }) => !without.includes(key)) ?? []
}

/** `object[key]`. */
export function readKey(site: Site, object: Fields, key: string): unknown {
  const { expansion } = site
  const own = entryOf(object, key)
  if (own?.when === TRUE) return own.value
  const inherited = ({} as Fields)[key]
  const below = layersWith(object, key).reduce((otherwise, layer) => {
    // Read without asking first, a misspelt field is an error, as it is on the row itself.
    const test = otherwise === undefined ? isSpread(site, layer, key) : layerHas(site, layer, key)
    const value = readLayer(site, layer, key)
    return test === TRUE ? value : choose(expansion, test, value, otherwise)
  }, inherited)
  return own ? choose(expansion, own.when, own.value, below) : below
}

/** `key in object`. */
export function hasKey(site: Site, object: Fields, key: string): unknown {
  const own = entryOf(object, key)?.when ?? FALSE
  if (own === TRUE || key in {}) return true
  const tests = layersWith(object, key).map((layer) => layerHas(site, layer, key))
  const test = tests.reduce(or, own)
  return test === FALSE ? false : new Unknown(not(not(test)), BOOLEAN)
}

/** `Object.keys`, `values` or `entries`, given how to make an item of the result. */
export function listKeys(
  site: Site,
  object: Fields,
  itemOf: (key: string, value: unknown) => unknown,
): unknown {
  const { expansion } = site
  const { [SHAPE]: shape, ...fields } = object
  if ((shape as Shape).layers.length > 0) {
    const problem = 'The database cannot list the keys of a copy of the row.'
    return refuse(site, [object], problem, 'Name each field.')
  }
  const items = Object.entries(fields).map(([key, field]) =>
    field instanceof Optional
      ? new Optional(expansion, field.when, itemOf(key, field.value))
      : itemOf(key, field),
  )
  return noteMade(expansion, [UNORDERED, ...items])
}

function readLayer({ origin }: Site, { of }: Layer, name: string): Unknown {
  return new Unknown({ kind: 'get', of: of.term, name, copied: true, origin })
}

/** Truthy for the rows whose layer was spread, and is an object that could have the key. */
function isSpread(site: Site, { of, when = TRUE }: Layer, key: string): Term {
  if (/^\d+$/.test(key) || key in {}) {
    const problem = `The database cannot tell whether a copy of this value has the key ${key}.`
    return refuse(site, [of], problem, 'Read it from the value itself.').term
  }
  if (of.term === site.expansion.row) return when
  const { origin } = site
  const isList: Term = { kind: 'builtin', name: 'Array.isArray', args: [of.term], origin }
  const isNotNull = operation(site, of.term, '!==', valueTerm(null))
  return [hasType(of.term, 'object', origin), isNotNull, not(isList)].reduce(and, when)
}

function layerHas(site: Site, layer: Layer, key: string): Term {
  const has = operation(site, valueTerm(key), 'in', layer.of.term)
  return and(isSpread(site, layer, key), has)
}

function operation({ origin }: Site, left: Term, operator: BinaryOperator, right: Term): Term {
  return { kind: 'binary', operator, left, right, origin }
}
