import { isDeepStrictEqual } from 'node:util'
import { literal } from './draw/columns.js'
import { mayBeRefused } from './refusals.js'

/** Errors that a write is due: a broken constraint, or a row or connection that is not there. */
export const DUE_ERRORS = ['P2002', 'P2003', 'P2011', 'P2014', 'P2017', 'P2018', 'P2025']

/**
 * Compares what happened with what the oracle expects. The verdict is `exact`, `refused` with a
 * code, `undecided` if plain Prisma cannot do the same right, or `failed` with a fault.
 */
export function judge(drawn, { expected, actual, before, after, unreliable, isCountLoose }) {
  const failed = (fault, details) => ({ verdict: 'failed', fault, details })
  const { error } = actual

  if (error?.name === 'ExpressionifyError') {
    if (actual.sent.length > 0) return failed('refused after sending', error.message)
    if (!mayBeRefused(drawn, error)) return failed(`needless ${error.code}`, error.message)
    return { verdict: 'refused', code: error.code }
  }
  if (expected.error && !DUE_ERRORS.includes(expected.error.code)) {
    return { verdict: 'undecided', code: kindOf(expected.error) }
  }
  if (error && isDeepStrictEqual(before, after) && isPrismasOwn(drawn, expected, actual)) {
    return { verdict: 'undecided', code: kindOf(error) }
  }
  if (error?.code === 'P2029' && isCrowdedInclude(drawn))
    return { verdict: 'undecided', code: 'P2029' }
  const mayFail = expected.error || expected.errorAtOnce
  if (error && !(mayFail && DUE_ERRORS.includes(error.code))) {
    return failed(`threw ${error.code ?? error.name}`, error.message.trim().slice(-600))
  }

  const due = error ? before : (expected.tables ?? before)
  const differing = Object.keys(due).filter((table) => !isDeepStrictEqual(due[table], after[table]))
  if (differing.some((table) => error || !unreliable.includes(table))) {
    return failed('wrong rows written', differences(due, after))
  }
  if (differing.length > 0) return { verdict: 'undecided', code: 'emulated cascade' }
  if (error) return { verdict: 'exact' }
  if (expected.error) {
    // Where an upsert is one INSERT … ON CONFLICT, Prisma reports the taken key by giving null.
    const gaveNull = drawn.features.has('upsert') && actual.results?.at(-1) === null
    if (gaveNull) return { verdict: 'exact' }
    return failed('missing error', `Expected ${expected.error.code}, got ${show(actual.results)}`)
  }
  for (const [at, { isOrdered }] of drawn.calls.entries()) {
    const [wanted, got] = [expected, actual].map(({ results }) => show(results[at], isOrdered))
    if (wanted === got) continue
    if (isCountLoose && at === drawn.calls.length - 1) {
      return { verdict: 'undecided', code: 'count under a cascade' }
    }
    return failed('wrong result', `Expected ${wanted.slice(0, 900)}\nReceived ${got.slice(0, 900)}`)
  }
  return { verdict: 'exact' }
}

const kindOf = ({ code, message }) => code ?? message.trim().replace(/\d+$/, 'n').slice(0, 40)

/** The limit in the manual: Prisma splits only one column of the parents' composite keys. */
const isCrowdedInclude = ({ features, calls }) =>
  !features.has('withSql') &&
  ['include', 'long list', 'large tables'].every((feature) => features.has(feature)) &&
  calls.some(({ model }) => model.key[1] || model.relations.some(({ fields }) => fields?.[1]))

/** Whether the call fails in the same way on a plain client. */
function isPrismasOwn({ features }, { error: due, errorAtOnce }, { error, sent }) {
  // Prisma refuses to disconnect a required relation even in the branch of an upsert that does not run.
  if (error.code === 'P2014') return !due && sent.length === 0 && features.has('upsert')
  return !DUE_ERRORS.includes(error.code) && !!errorAtOnce && kindOf(error) === kindOf(errorAtOnce)
}

/** A result as text. Lists are sorted, except a top-level one whose order was asked for. */
export function show(value, isOrdered) {
  if (Array.isArray(value)) {
    const items = value.map((item) => show(item))
    return `[${(isOrdered ? items : items.sort()).join(', ')}]`
  }
  if (value?.constructor !== Object) return literal(value)
  // The computed field is there for predicates to read. The oracle's client does not have it.
  const keys = Object.keys(value).filter((key) => key !== 'isHigh')
  const entries = keys.map((key) => `${key}: ${show(value[key])}`)
  return `{ ${entries.sort().join(', ')} }`
}

export function differences(expected, actual) {
  const only = (label, rows, others) => {
    const known = new Set(others)
    const lines = rows.filter((row) => !known.has(row))
    return lines.length > 0 ? [`${lines.length} ${label}:`, ...lines.slice(0, 4)] : []
  }
  return Object.keys(expected)
    .flatMap((table) => [
      ...only(`missing from ${table}`, expected[table], actual[table]),
      ...only(`not expected in ${table}`, actual[table], expected[table]),
    ])
    .join('\n')
}
