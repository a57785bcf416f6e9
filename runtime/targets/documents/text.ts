import { charge } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Column, Literal, Scalar, Test } from '../../ir/filter.js'
import { membershipOf } from '../../ir/filters/states.js'
import { cannotState } from './errors.js'

/** A search of a text for fixed texts, of which any may match. */
export interface Search {
  readonly subject: Scalar
  /** Set when the subject is put in lower case first. */
  readonly lowers: boolean
  readonly texts: readonly string[]
  readonly atStart: boolean
  readonly atEnd: boolean
  readonly negated: boolean
}

/** A test as a search, if it is one: a text operator, or equality after `toLowerCase()`. */
export function searchOf(test: Test): Search | undefined {
  const { left } = test
  const lowers = left.kind === 'computed' && left.operation === 'lower'
  const subject = lowers ? (left.args[0] as Scalar) : left
  if (test.kind === 'text') {
    const { operator, right, negated } = test
    if (right.kind !== 'value') return undefined
    const [atStart, atEnd] = [operator === 'startsWith', operator === 'endsWith']
    return { subject, lowers, texts: [right.value as string], atStart, atEnd, negated }
  }
  const list = lowers && membershipOf(test)
  if (!list) return undefined
  const texts = list.values as string[]
  return { subject, lowers, texts, atStart: true, atEnd: true, negated: list.negated }
}

/** No letter past this code point has a lower case. */
const LAST_CASED = 0x1_e9_ff
let capitals: Map<string, string[]> | undefined

function findCapitals(): Map<string, string[]> {
  const found = new Map<string, string[]>()
  for (let code = 0; code <= LAST_CASED; code++) {
    const letter = String.fromCodePoint(code)
    const lower = letter.toLowerCase()
    if (lower !== letter) found.set(lower, [...(found.get(lower) ?? []), letter])
  }
  return found
}

/**
 * For each letter of a text, the letters that match it. A store's own way to ignore case differs
 * from `toLowerCase()`, so they are listed: 'k' is matched by k, K and the Kelvin sign.
 */
export function spellings(
  store: string,
  text: string,
  { lowers, atEnd }: Search,
  origin?: Origin,
): string[][] {
  charge(text.length)
  const letters = Array.from(storableText(store, text, origin))
  if (!lowers) return letters.map((letter) => [letter])
  // Σ becomes one of two letters, by its place in a word, and İ becomes i and a dot.
  if (/[σς]|\u0307/.test(text)) {
    throw cannotState(
      store,
      'toLowerCase() beside a sigma or a combining dot',
      'Store a lower-case copy of the field.',
      origin,
    )
  }
  capitals ??= findCapitals()
  const result = letters.map((letter) => [letter, ...(capitals?.get(letter) ?? [])])
  if (!atEnd && text.endsWith('i')) result.at(-1)?.push('İ')
  return result
}

function storableText(store: string, text: string, origin: Origin | undefined): string {
  if (!/\p{Cs}/u.test(text)) return text
  throw cannotState(
    store,
    'text with half of a surrogate pair',
    'Cut text between whole characters.',
    origin,
  )
}

/** A literal that the store will compare as JavaScript does. */
export function comparable(
  store: string,
  value: Literal,
  isOrdered: boolean,
  origin?: Origin,
): Literal {
  if (typeof value !== 'string') return value
  // Stores order text by code point, and JavaScript by UTF-16 unit. Below U+D800 they agree.
  if (isOrdered && /[^\0-\uD7FF]/.test(value)) {
    throw cannotState(
      store,
      'the order of text with emoji or other characters past U+D7FF',
      'Use startsWith(), or compare with plainer text.',
      origin,
    )
  }
  return storableText(store, value, origin)
}

/** The keys of a column, once it is sure that a dotted path can name them. */
export function keysOf(
  store: string,
  { path = [] }: Column,
  origin?: Origin,
): readonly (string | number)[] {
  const odd = path.find(
    (key) => typeof key === 'string' && (/^\$|^$|[.*\0]/.test(key) || key in {}),
  )
  if (odd === undefined) return path
  throw cannotState(store, `a field named ${JSON.stringify(odd)}`, 'Rename the field.', origin)
}
