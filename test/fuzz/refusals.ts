import { SIGNED_OUT } from './guards.js'
import { DATABASE_LIMIT } from './updates/judge.js'

/** What Prisma's `where` cannot do, of the things that are drawn without `withSql`. */
const NEEDS_SQL = [
  'ask for a Json number',
  'ask for any Json value but a',
  'compare values of different rows',
  'compute a value',
  'join this many tables',
  'look for this text on sqlite',
  'look in a Json array',
  'put these Json values in order',
  'put this text in order',
  'read an outer row inside a relation filter',
  'sort a list',
  'tell two columns apart by their trailing spaces',
  'test the items of a list for anything but equality',
].map((what) => `Prisma's where cannot ${what}`)

/** A code, the words of the reason, and what the predicate must hold for that reason to apply. */
const REASONS = [
  ['order-dependent', 'This callback can throw', /=>[^]*=>|for \(/],
  ['order-dependent', 'reads an item by its position', /\[0\]/],
  [
    'unsupported-operation',
    'On mysql, a regular expression cannot have so many parts',
    /\/|RegExp/,
  ],
  // A position in a list that a loop over a relation has filled, or a loop over that list.
  [
    'row-dependent-mutation',
    'cannot follow this use of it',
    /(\.forEach\(|for \(const \w+ of \w+\.)[^]*list\.push[^]*(list(\[\d\]|\.at\(|\.join\()|item of list)/,
  ],
  ['unsupported-operation', 'cannot give the parts of a match', /\.(match|exec)\(/],
  ['unsupported-operation', 'its error is made from the row', /throw /],
  ['unsupported-operation', 'A regular expression with a lookahead', /\(\?[=!]/],
  ['unsupported-operation', 'put in order by a value that can be missing', /sort|reduce/i],
  ['unsupported-operation', 'This try block changes a variable', /try \{/],
  ['unsupported-operation', 'only as a sum, as a flag that stays set', /reduce|for \(/],
  ['unsupported-operation', 'this ** or Math.pow()', /\*\*|pow/],
  ['unsupported-operation', 'digits after the point', /times|mul/],
]

/** Whether the generator of predicates means to draw what this error refuses. */
export function isKnownRefusal(error, { source, sql }) {
  const { code, message } = error
  if (error === SIGNED_OUT || DATABASE_LIMIT.test(message)) return true
  if (code === 'needs-sql') return !sql && NEEDS_SQL.some((words) => message.includes(words))
  return REASONS.some(
    ([due, words, pattern]) => code === due && message.includes(words) && pattern.test(source),
  )
}

/** The shares in docs/testing.md, with the number of predicates on which each was measured. */
const PUBLISHED = {
  where: { measuredOn: 5000, sqlite: 0.092, postgresql: 0.073, mysql: 0.1 },
  withSql: { measuredOn: 5000, sqlite: 0.034, postgresql: 0.034, mysql: 0.035 },
  statements: { measuredOn: 1000, sqlite: 0.043, postgresql: 0.045, mysql: 0.046 },
}

/**
 * The published share, to which the fixed seed is held. A run with a new seed is another sample, so
 * it may lie three standard errors above.
 */
export function mostRefused({ mode, provider, runs, isNewSample }) {
  const { [provider]: share, measuredOn } = PUBLISHED[mode]
  const standardError = Math.sqrt(share * (1 - share) * (1 / runs + 1 / measuredOn))
  return isNewSample ? share + 3 * standardError : share
}
