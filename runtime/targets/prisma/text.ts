import { derived, fact } from '../../cache/hooks.js'
import type { Column, Literal, Test, Value } from '../../ir/filter.js'
import type { Field } from '../../ir/model.js'
import { canHoldText } from '../../schema/domain.js'
import type { NativeType } from '../../schema/native/native-type.js'
import { isStorable, isWellFormed, UNUSUAL } from '../../schema/storable.js'
import { all, any } from './combine.js'
import { attributeOf } from './storage.js'
import { beyond, type Build, type Part, type Where } from './target.js'

/**
 * Called where the collation has a say. `differs` tells whether the default one departs from
 * JavaScript. The schema does not show another, so exact text prefers SQL wherever it is at hand.
 */
export function collate(column: Column, differs: boolean, build: Build): void {
  const { text, embed, remarks } = build.target
  if (text === 'exact') {
    if (differs || embed) beyond("compare this text as JavaScript does, as text: 'exact' asks")
  } else if (differs) remarks?.push({ collated: column })
}

/** LIKE patterns, of which one matches where the text does. With `folded`, in any letter case. */
export function patternsOf(text: string, folded: boolean, build: Build): string[] {
  const { unescapable, family } = build.dialect
  if (!isWellFormed(text)) beyond('look for half of a surrogate pair')
  if (!isStorable(family, text)) return []
  if (unescapable?.test(text)) beyond(`look for this text on ${family}, as it has no escape`)
  if (!unescapable) return [text.replace(/[\\%_]/g, '\\$&')]
  if (!folded || family !== 'sqlite') return [text]
  // SQLite knows the case of ASCII letters only.
  let patterns = ['']
  for (const letter of text) {
    const cases = letter < '\x80' ? [] : [letter.toLowerCase(), letter.toUpperCase()]
    const forms = [...new Set([letter, ...cases])].filter((it) => it.length === letter.length)
    patterns = patterns.flatMap((start) => forms.map((form) => start + form))
    if (patterns.length > 64) beyond('ignore the case of this many letters outside ASCII on sqlite')
  }
  return patterns
}

/** A column that is being tested. `folded` says that its letter case was changed first. */
export interface Subject {
  readonly column: Column
  readonly field: Field
  readonly type: NativeType
  readonly folded: boolean
}

/** A test of a text column against literals. */
export function textTest(test: Test, subject: Subject, build: Build): Part {
  const { column, field, type, folded } = subject
  const isIdentifier = type.quirk === 'identifier'
  if (isIdentifier && (folded || test.kind === 'text')) beyond(`read ${attributeOf(field)} as text`)
  if (type.noEquality && test.kind !== 'text') {
    beyond(`compare ${attributeOf(field)}, other than by includes, startsWith or endsWith`)
  }
  const ordinary = ordinaryTest(test, subject, build)
  if (ordinary) return ordinary
  if (test.kind === 'in') return equals(subject, test.values as string[], test.negated, build)
  const text = (test.right as Value).value as string
  const { operator } = test
  if (operator === 'eq' || operator === 'ne')
    return equals(subject, [text], operator === 'ne', build)

  const { name } = field
  const { family, pads } = build.dialect
  if (test.kind === 'compare') {
    const isHeld = isStorable(family, text) && canHoldText(column, text)
    if (folded || type.unordered || type.quirk === 'padded' || !isHeld)
      beyond('put this text in order')
    // SQLite orders by code point, and JavaScript by UTF-16 unit.
    if (!isIdentifier) collate(column, family !== 'sqlite' || /[^\0-\ud7ff]/.test(text), build)
    return { [name]: { [operator]: text } }
  }

  if (type.quirk === 'padded' && (operator === 'endsWith' || text.endsWith(' '))) {
    beyond(`see the padding of a ${attributeOf(field)} column`)
  }
  const ignoresCase = family === 'sqlite' && /[a-z]/i.test(text)
  if (family === 'sqlite' && operator === 'startsWith' && !folded && isWellFormed(text)) {
    if (build.dialect.unescapable!.test(text) || (ignoresCase && build.target.text === 'exact')) {
      collate(column, false, build)
      return prefixRange(name, text, test.negated)
    }
  }
  collate(column, folded || ignoresCase || !!pads, build)
  const filters = patternsOf(text, folded, build).map((pattern) => ({ [operator]: pattern }))
  const isAnchored = family === 'mongodb' && operator === 'endsWith'
  const exact = isAnchored ? filters.map((filter) => atVeryEnd(filter, [text])) : filters
  return oneOf(subject, exact, test.negated, build)
}

/** Text that every database takes as it is, in a pattern too. */
const ORDINARY = /^[^\0%_\\[\ud800-\udfff]{1,1000}$/
const HAS_CASE = /[a-z]/i

const asPattern = (text: Literal): Literal | undefined =>
  ORDINARY.test(text as string) ? text : undefined
const asValue = (text: Literal): Literal | undefined =>
  text && !UNUSUAL.test(text as string) ? text : undefined
const asList = (texts: readonly Literal[]): Literal[] | undefined =>
  texts.length > 1 && texts.every(asValue) ? [...texts] : undefined
const hasCase = (text: Literal): boolean => HAS_CASE.test(text as string)

/** Where the text goes into the `where` unchanged. That needs no look at it, so it can be cached. */
function ordinaryTest(test: Test, subject: Subject, build: Build): Part | undefined {
  const { column, field, type, folded } = subject
  const { family, pads } = build.dialect
  if (family === 'mongodb' || (type.quirk && type.quirk !== 'identifier')) return undefined
  const { name } = field
  if (test.kind === 'text') {
    const given = test.right as Value
    const isAsked = build.target.text === 'exact' || !!build.target.remarks
    const ignoresCase = family === 'sqlite' && isAsked && fact(given, hasCase)
    // SQLite needs a range for an exact prefix, and a pattern for each case outside ASCII.
    if (family === 'sqlite' && (folded || ignoresCase)) return undefined
    const pattern = derived(given, asPattern)
    if (pattern === undefined) return undefined
    collate(column, folded || !!pads, build)
    return oneOf(subject, [{ [test.operator]: pattern }], test.negated, build)
  }
  const isEquality = test.kind === 'in' || test.operator === 'eq' || test.operator === 'ne'
  if (!isEquality || folded || pads) return undefined
  const operand = test.kind === 'in' ? derived(test, asList) : derived(test.right as Value, asValue)
  if (operand === undefined) return undefined
  if (!type.quirk) collate(column, false, build)
  if (test.kind === 'in') return { [name]: test.negated ? { notIn: operand } : { in: operand } }
  return { [name]: test.operator === 'ne' ? { not: operand } : operand }
}

/** Prisma ends a MongoDB pattern with `$`, which also matches before a final line break. */
function atVeryEnd(filter: Where, texts: readonly string[]): Where {
  if (texts.some((text) => text.endsWith('\n'))) beyond('look for a final line break on mongodb')
  return { ...filter, not: { endsWith: '\n' } }
}

function prefixRange(name: string, prefix: string, negated: boolean): Part {
  const last = [...prefix].pop()!
  const next = last.codePointAt(0)! + 1
  // The next character is of no use if there is none, or if NOCASE would move it or this one.
  const end = /[@Z\ud7ff\u{10ffff}]/u.test(last)
    ? prefix + '\u{10ffff}'.repeat(4)
    : prefix.slice(0, -last.length) + String.fromCodePoint(next)
  return negated
    ? { OR: [{ [name]: { lt: prefix } }, { [name]: { gte: end } }] }
    : { [name]: { gte: prefix, lt: end } }
}

function equals(subject: Subject, values: readonly string[], negated: boolean, build: Build): Part {
  const { column, field, type, folded } = subject
  const { name } = field
  const { family, pads } = build.dialect
  const texts = values.filter((text) => isStorable(family, text))
  const [first] = texts
  if (first === undefined) return negated
  const single = texts.length === 1
  if (single && !first) {
    if (!pads) return { [name]: negated ? { not: '' } : '' }
    // `_` is any one character, also one that the collation ignores.
    return { [name]: negated ? { contains: '_' } : { equals: '', not: { contains: '_' } } }
  }
  const isText = type.quirk !== 'identifier'
  if (isText) collate(column, folded || pads || type.quirk === 'caseless', build)

  if (pads && isText) return oneOf(subject, unpadded(texts, build), negated, build)
  if (!folded) {
    if (single) return { [name]: negated ? { not: first } : first }
    return { [name]: negated ? { notIn: texts } : { in: texts } }
  }
  if (family === 'mongodb') {
    // Without case, `equals` and each value of `in` are patterns.
    const patterns = texts.flatMap((text) => patternsOf(text, true, build))
    const filter = single ? { equals: patterns[0] } : { in: patterns }
    return oneOf(subject, [atVeryEnd(filter, texts)], negated, build)
  }
  if (family !== 'sqlite') {
    if (type.quirk === 'padded') beyond(`see the padding of a ${attributeOf(field)} column`)
    // Without case, `equals` is a pattern and `in` is not.
    const filter = single ? { equals: patternsOf(first, true, build)[0] } : { in: texts }
    return oneOf(subject, [filter], negated, build)
  }
  // Only LIKE ignores case here: the text is a prefix, and no character follows it.
  const filters = texts
    .flatMap((text) => patternsOf(text, true, build))
    .map((pattern) => ({ startsWith: pattern, not: { startsWith: `${pattern}_` } }))
  return oneOf(subject, filters, negated, build)
}

/** Where `=` ignores trailing spaces it keeps the index in use, and LIKE checks the end. */
function unpadded(texts: readonly string[], build: Build): Where[] {
  const isTrim = (text: string): boolean => /[^\s\p{C}]$/u.test(text)
  const listed = texts.filter(isTrim)
  const asList = listed.length > 1 || (listed[0] && build.dialect.unescapable)
  const filters = (asList ? texts.filter((text) => !isTrim(text)) : texts).map((text): Where => {
    const [end] = patternsOf(text, false, build)
    return text.trim()
      ? { equals: text, endsWith: end }
      : { equals: text, endsWith: end, not: { endsWith: `_${end}` } }
  })
  return asList ? [{ in: listed, not: { endsWith: ' ' } }, ...filters] : filters
}

function oneOf(subject: Subject, filters: readonly Where[], negated: boolean, build: Build): Part {
  const { field, folded } = subject
  const mode = folded && !build.dialect.pads && build.dialect.family !== 'sqlite'
  const parts = filters.map((filter) => {
    const size = Object.keys(filter).length
    // `not` negates each operator on its own, so it serves for one only.
    const operators = negated && size === 1 ? { not: filter } : filter
    const where = { [field.name]: mode ? { ...operators, mode: 'insensitive' } : operators }
    return negated && size > 1 ? { NOT: where } : where
  })
  return negated ? all(parts) : any(parts)
}
