// Runs a query as Elasticsearch's reference describes it, on an index in which text is `keyword`
// and every list of objects is `nested`. It throws on anything that the reference does not allow.

const isNested = (value) => Array.isArray(value) && value.some(isObject)
const isObject = (value) => value?.constructor === Object

function reach({ source, prefix }, field) {
  if (!field.startsWith(prefix)) throw new Error(`${field} is outside the nested path ${prefix}`)
  const step = (value, key) => (isObject(value) ? value[key] : undefined)
  return field.slice(prefix.length).split('.').reduce(step, source)
}

/** Nulls are not indexed, and nested objects are documents of their own. */
function indexed(scope, field) {
  const value = reach(scope, field)
  return isNested(value) ? [] : [value].flat().filter((each) => each != null)
}

function hasValue(value) {
  if (isObject(value)) return Object.values(value).some(hasValue)
  return !isNested(value) && [value].flat().some((each) => each != null)
}

function order(value, term) {
  if (typeof value === 'string' && typeof term === 'string') {
    return Buffer.compare(Buffer.from(value), Buffer.from(term))
  }
  if (value instanceof Date && /^\d{4}-.*Z$/.test(term)) return value - new Date(term)
  if (typeof value === 'bigint' && /^-?\d+$/.test(term)) return Number(value - BigInt(term))
  if (typeof value === typeof term) return value - term
  throw new Error(`A field that holds ${value} cannot be searched for ${JSON.stringify(term)}`)
}

function fitsPattern(value, { value: pattern, case_insensitive: ignoresCase }, toSource) {
  if (typeof value !== 'string') throw new Error('Only keyword fields take patterns')
  const fold = (text) => (ignoresCase ? text.replace(/[A-Z]/g, (c) => c.toLowerCase()) : text)
  return new RegExp(`^${toSource(fold(pattern))}$`, 'su').test(fold(value))
}

const plain = (text) => [...text].map((c) => `\\u{${c.codePointAt(0).toString(16)}}`).join('')
const wildcard = (text) =>
  text.replace(/\\(.)|./gsu, (c, escaped) => ({ '*': '.*', '?': '.' })[c] ?? plain(escaped ?? c))

const BOUNDS = { gt: (n) => n > 0, gte: (n) => n >= 0, lt: (n) => n < 0, lte: (n) => n <= 0 }

const ON_VALUE = {
  term: (value, term) => (isObject(term) ? fitsPattern(value, term, plain) : !order(value, term)),
  terms: (value, terms) => terms.some((term) => !order(value, term)),
  range: (value, bounds) =>
    Object.entries(bounds).every(([name, term]) => BOUNDS[name](order(value, term))),
  prefix: (value, body) => fitsPattern(value, body, (text) => `${plain(text)}.*`),
  wildcard: (value, body) => fitsPattern(value, body, wildcard),
}

function only(object) {
  const entries = Object.entries(object)
  if (entries.length !== 1) throw new Error(`${JSON.stringify(object)} must have one key`)
  return entries[0]
}

export function matches(query, source, prefix = '') {
  const scope = { source, prefix }
  const [kind, body] = only(query)
  const holds = (part) => matches(part, source, prefix)
  switch (kind) {
    case 'match_all':
    case 'match_none':
      return kind === 'match_all'
    case 'bool': {
      const { filter = [], must_not: excluded = [], should = [] } = body
      const least = body.minimum_should_match ?? (should.length > 0 && filter.length === 0 ? 1 : 0)
      return filter.every(holds) && !excluded.some(holds) && should.filter(holds).length >= least
    }
    case 'exists':
      return hasValue(reach(scope, body.field))
    case 'nested':
      return (reach(scope, body.path) ?? []).some((item) => {
        if (!isObject(item)) throw new Error(`${body.path} is not nested`)
        return matches(body.query, item, `${body.path}.`)
      })
    default: {
      const [field, operand] = only(body)
      return indexed(scope, field).some((value) => ON_VALUE[kind](value, operand))
    }
  }
}
