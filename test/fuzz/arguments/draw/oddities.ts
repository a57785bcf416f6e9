import { fieldsOf } from '../schema.js'
import { ARGUMENT_KEYS, ODD_VALUES, SPECIAL_KEYS } from './odd-values.js'
import { isRecord, Odd, partsOf, replaced, sourceOf } from './tree.js'

const SELECTIONS = ['select', 'include', 'omit', 'needs']
const FLAGS = ['falsy', 'falsy', 'falsy', 'truthy', 'null', 'undefined', 'empty']
const JSON_VALUES = /^(true|false|-?[1-9]|0|'.*'|\{\}|\[\]|\[\[\]\]|\[\{\}\]|\[null\]|\{ \$type.*)$/

/**
 * Makes one part of a call odd. `twin` is another call of the same operation, whose part in the same
 * place is what a disguised value turns into.
 */
export function withOddity(g, call, twin) {
  const parts = partsOf(call.parts).filter(
    ({ path, node }) => !(node instanceof Odd) && !path.includes('inner'),
  )
  if (parts.length === 0) return call
  const { path, node } = pickPart(g, parts)
  const twinAt = (keys) => keys.reduce((part, key) => part?.[key], twin.parts)
  const otherAt = (keys) => (g.chance(0.7) && twinAt(keys) ? sourceOf(twinAt(keys)) : '{}')
  const place = { g, path, node, otherAt, model: modelAt(call, path) }

  const isContainer = typeof node !== 'string'
  const part = g.oneOf(
    () => oddValue(place),
    () => (isContainer || g.chance(0.5) ? wrapped(place) : oddValue(place)),
    SELECTIONS.includes(path.at(-2)) && (() => oddValue(place, FLAGS)),
    isRecord(node) && (() => disguisedObject(place)),
    isRecord(node) && (() => disguisedObject(place)),
    isRecord(node) && (() => withAddedKey(place)),
    isRecord(node) && SELECTIONS.includes(path.at(-1)) && (() => withAddedField(place)),
    isRecord(node) && SELECTIONS.includes(path.at(-1)) && (() => withAddedField(place)),
    Array.isArray(node) && (() => disguisedArray(place)),
  )
  return { ...call, parts: replaced(call.parts, path, part) }
}

function pickPart(g, parts) {
  // The serializer has a function for each kind of selection, and one for all other arguments.
  const inSelections = parts.filter(({ path }) =>
    path.slice(-2).some((key) => SELECTIONS.includes(key)),
  )
  if (inSelections[0] && g.chance(0.4)) return g.pick(inSelections)
  // The depth comes first, or the many leaves would crowd out `where` and `data` themselves.
  const depth = g.pick([...new Set(parts.map(({ path }) => path.length))])
  return g.pick(parts.filter(({ path }) => path.length === depth))
}

function modelAt({ model, fluent }, path) {
  const follow = (owner, key) => owner.relations.find(({ name }) => name === key)?.target ?? owner
  return path.reduce(follow, path[0] === 'fluent' ? fluent.target : model)
}

/** Whether a place takes any JSON: a Json column in a row, or what a filter compares it with. */
function takesJson(path) {
  if (
    path.slice(0, path.indexOf('meta')).some((key) => /^(select|include|omit|_count)$/.test(key))
  ) {
    return false
  }
  const isInRow = path.some((key) => /^(data|create)$/.test(key)) && !path.includes('where')
  const below = path.slice(path.indexOf('meta') + 1)
  return path.includes('meta') && (/^(equals|not)$/.test(below[0]) || (isInRow && !isFilter(path)))
}

const isFilter = (path) =>
  path.some((key) => /^(connect|disconnect|set|delete|deleteMany)$/.test(key))

function oddValue(
  { g, path },
  kinds = ['falsy', 'falsy', 'undefined', ...Object.keys(ODD_VALUES)],
) {
  const kind = g.pick(kinds)
  const source = g.pick(ODD_VALUES[kind])
  // An optional property may be left out in either way. If it is required, plain Prisma rejects it.
  const isLeftOut = /^(undefined|Prisma\.skip)$/.test(kind) && isOptionalPlace(path)
  const isTyped = isLeftOut || (takesJson(path) && JSON_VALUES.test(source))
  return new Odd({ kind, write: () => source, isTyped })
}

const isOptionalPlace = (path) => path[0] !== 'needs' && path.length > 1

/** Each option is a kind, a function that writes the source, and what else `Odd` takes. */
function oneOddity({ g, node }, options) {
  const [kind, write, traits] = g.pick(options)
  return new Odd({ kind, write, inner: node, ...traits })
}

const TYPED = { isTyped: true }
const UNSTEADY = { isUnsteady: true }

/** The part inside something that Prisma unwraps, or might. */
function wrapped(place) {
  const asJson = { isTyped: takesJson(place.path) }
  return oneOddity(place, [
    ['raw parameters', (it) => `{ __prismaRawParameters__: true, values: ${it} }`],
    ['raw parameters', (it) => `{ __prismaRawParameters__: true, values: ${it} }`],
    ['$type tag', (it) => `{ $type: 'Raw', value: ${it} }`],
    ['toJSON', (it) => `{ toJSON: () => (${it}) }`, asJson],
    ['toJSON', (it) => `instance({}, { toJSON: () => (${it}) })`, asJson],
    ['own __proto__', (it) => `{ ['__proto__']: ${it} }`],
    ['in a list', (it) => `[${it}]`],
    ['boxed', (it) => `Object(${it})`],
    ['not data', (it) => `Object.assign(() => true, ${it})`],
  ])
}

/** The object, in a form that two readers may read differently. */
function disguisedObject(place) {
  const { g, node, path, otherAt } = place
  const key = g.pick(Object.keys(node)) ?? 'where'
  const [other, otherValue] = [otherAt(path), otherAt([...path, key])]
  const reads = g.pick([1, 1, 2, 3, 5])
  const asTyped = { isTyped: Object.hasOwn(node, key) }
  return oneOddity(place, [
    ['raw parameters', (it) => `{ ...${it}, __prismaRawParameters__: true, values: ${other} }`],
    ['$type tag', (it) => `{ ...${it}, $type: 'Raw', value: ${other} }`],
    ['toJSON', (it) => `{ ...${it}, toJSON: () => (${other}) }`],
    ['toJSON', (it) => `instance(${it}, { toJSON: () => (${other}) })`],
    ['Decimal', (it) => `{ ...${it}, ...decimalLike('9') }`],
    ['own __proto__', (it) => `{ ...${it}, ['__proto__']: ${other} }`],
    ['inherited', (it) => `Object.create(${it})`, TYPED],
    ['inherited', (it) => `inheriting(${it}, '${key}')`, asTyped],
    ['not enumerable', (it) => `notEnumerating(${it}, '${key}')`],
    ['getter', (it) => `withGetter(${it}, '${key}')`, asTyped],
    ['changing getter', (it) => `changing(${it}, '${key}', ${reads}, ${otherValue})`, UNSTEADY],
    ['changing getter', (it) => `changing(${other}, '${key}', ${reads}, (${it}).${key})`, UNSTEADY],
    ['changing proxy', (it) => `listingLate(${it}, ${reads})`, UNSTEADY],
    ['proxy', (it) => `new Proxy(${it}, {})`, TYPED],
    ['class instance', (it) => `instance(${it})`, TYPED],
    ['no prototype', (it) => `Object.setPrototypeOf(${it}, null)`, TYPED],
    ['frozen', (it) => `Object.freeze(${it})`, TYPED],
    ['keys on a list', (it) => `Object.assign([], ${it})`],
    ['keys on a Date', (it) => `Object.assign(new Date(0), ${it})`],
  ])
}

function disguisedArray(place) {
  const other = place.otherAt(place.path)
  return oneOddity(place, [
    ['sparse', (it) => `[, ...${it}]`],
    ['sparse', (it) => `[...${it}, ,]`],
    ['like a list', (it) => `{ ...${it}, length: ${place.node.length} }`],
    ['like a list', (it) => `{ ...${it} }`],
    ['like a list', (it) => `new Set(${it})`],
    ['iterator', (it) => `iterating(${it}, [${other}].flat())`],
    ['toJSON', (it) => `Object.assign(${it}, { toJSON: () => (${other}) })`],
    ['proxy', (it) => `new Proxy(${it}, {})`, TYPED],
    ['frozen', (it) => `Object.freeze(${it})`, TYPED],
  ])
}

function withAddedKey(place) {
  const { g, model } = place
  const key = g.pick(g.pick([SPECIAL_KEYS, ARGUMENT_KEYS, fieldsOf(model)]))
  return added(place, key, g.chance(0.25) ? 'true' : oddValue(place).write())
}

/** A selection takes flags, and Prisma reads each kind of selection's flags in its own way. */
function withAddedField(place) {
  const { g, model } = place
  const relations = model.relations.map(({ name }) => name)
  const key = g.pick(g.pick([relations, relations, ['_count'], ['$scalars', '$composites']]))
  const flag = () => oddValue(place, FLAGS).write()
  return added(place, key, g.chance(0.6) ? g.pick(['true', 'false']) : flag())
}

const added = ({ node }, key, source) => ({
  ...node,
  [key]: new Odd({ kind: 'added key', write: () => source }),
})
