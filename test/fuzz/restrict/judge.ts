import { isDeepStrictEqual } from 'node:util'
import { differences, DUE_ERRORS, judge, show } from '../calls/judge.js'

const NOT_FOUND = ['P2017', 'P2018', 'P2025']

/** The refusals that rules bring with them, beside those of the generator of calls. */
const REASONS = {
  'Prisma would sort by hidden rows': (has, { message }) =>
    message.includes('ordering by') && (has('sorts by a relation') || !has('withSql')),
  'a hidden required relation throws for some items of a list': (has, { code }) =>
    code === 'order-dependent' && has('list'),
}

const failed = (fault, details) => ({ verdict: 'failed', fault, details })
const EXACT = { verdict: 'exact' }

/** The verdicts of the generator of calls, and `denied` for a write that is rightly stopped. */
export function judgeRestricted(drawn, rules, outcome) {
  const { expected, actual, before, after } = outcome
  const { error } = actual
  const features = new Set([...drawn.features, ...rules.features])
  const has = (feature) => features.has(feature)
  if (error && !isDeepStrictEqual(before, after)) {
    return failed('failed and wrote', differences(before, after))
  }
  if (error?.name === 'ExpressionifyError' && error.code !== 'denied') {
    if (Object.values(REASONS).some((applies) => applies(has, error))) {
      return { verdict: 'refused', code: error.code }
    }
    // A checked write may look for its rows before it is refused, and a batch may run its calls in turn.
    const mayRead = drawn.writes || drawn.grouping === 'batch'
    const sent = actual.sent.filter(({ sql }) => !mayRead || !sql.startsWith('SELECT'))
    return judge({ ...drawn, features }, { ...outcome, actual: { error, sent } })
  }
  const { broken = [], reachesHidden } = (!error && expected.audit?.(after)) || {}
  if (broken[0]) return failed('rule broken', `${broken}\n${differences(before, after)}`)
  if (reachesHidden) return failed('hidden row reached', differences(before, after))
  if (!drawn.writes) return judge(drawn, outcome)
  if (expected.error && !DUE_ERRORS.includes(expected.error.code)) {
    return judge(drawn, { ...outcome, actual: {} })
  }
  const verdict = judgeWrite(drawn, outcome)
  // Each step of a write meets the rules as the steps before it have left the rows, and the oracle
  // knows only the start and the end. A rule that fails at the end is never excused.
  const hasSteps = [...drawn.features].some((feature) => feature.startsWith('nested'))
  const isStricter = /^(needless denial|threw P20(17|18|25)|other error)/.test(verdict.fault)
  return isStricter && hasSteps && rules.features.has('relation')
    ? { verdict: 'undecided', code: 'rule between steps' }
    : verdict
}

function judgeWrite(drawn, outcome) {
  const { expected, actual } = outcome
  const { broken = [], reachesHidden, mayDeny } = expected
  const { code, message } = actual.error ?? {}
  const isMissing = NOT_FOUND.includes(expected.error?.code)

  if (code === 'denied') {
    // A write that breaks a constraint leaves no rows to run the rules on.
    const isDue = broken[0] || mayDeny || (expected.error && !isMissing)
    return isDue
      ? { verdict: 'denied', code: /\w+(?= rule)/.exec(message)[0] }
      : failed('needless denial', message)
  }
  if (expected.isGrouped && (code === 'P2014') !== (expected.error?.code === 'P2014')) {
    return { verdict: 'undecided', code: 'emulated cascade' }
  }
  if (reachesHidden) {
    if (DUE_ERRORS.includes(code)) return EXACT
    return failed(code ? `threw ${code}` : 'hidden row reached', message ?? show(actual.results))
  }
  // Prisma cannot let go of a key that shares a required column. We clear its other columns.
  if (expected.error?.code === 'P2011' && drawn.calls.at(-1).args.match(/connect|set:|create:/)) {
    return code ? EXACT : { verdict: 'undecided', code: 'Prisma cannot unlink' }
  }
  // A key that points at no row is treated like one that points at a hidden row.
  if (
    code === 'P2025' &&
    (expected.dangles || expected.error?.code === 'P2003' || expected.namesHidden)
  )
    return EXACT
  if (broken[0])
    return failed(code ? `other error ${code}` : 'rule broken', `${broken}\n${message}`)
  if (isMissing && code && code !== expected.error.code && NOT_FOUND.includes(code)) {
    return failed(`other error ${code}`, `Prisma gives ${expected.error.code}`)
  }
  const verdict = judge(drawn, outcome)
  if (verdict.fault && expected.error) verdict.details += `\nPrisma gives ${expected.error.code}`
  return verdict
}

/** An outcome as text, to compare with that of the same calls on other hidden rows. */
export function observed({ calls }, { results, error }) {
  if (error) return error.name === 'ExpressionifyError' ? error.message : (error.code ?? error.name)
  return calls.map(({ isOrdered }, at) => show(results[at], isOrdered)).join('\n')
}
