import type { Term, TermOf } from '../../../ir/condition.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter } from '../../../ir/filter.js'
import { any, FALSE, needsSqlFor, refusal, TRUE } from '../../../ir/filters/logic.js'
import { andThen, boolean, either, just, known, plain } from '../../cases/cases.js'
import { compose, compute } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation, Opaque, Operand, Pieces } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { compareNumber } from '../../compare/same-type.js'
import { calculate } from '../number/arithmetic.js'
import { extreme } from '../number/math.js'
import { isIndex, type MemberRead, type Method, type MethodCall, type Table } from '../table.js'
import { patternIn, plainTextOf, textIn } from './regexp.js'
import { search } from './search.js'
import { isPlainIndex, wholeIndex } from './slice.js'

/** What `split` gives. It is never built: each use becomes a question about the whole text. */
export const PIECES = {
  methods: {
    at: onPieces(at),
    includes: onPieces(includes),
    join: onPieces(join),
    slice: onPieces(slice),
  },
  member,
} satisfies Table

/** Each piece that `slice` skips is one more call in SQL. */
const MAX_SKIPPED = 3

export function split({
  self,
  args,
  origin,
  context,
}: MethodCall<DatabaseValue>): Evaluation | undefined {
  const [first, limit = plain(undefined)] = args
  const separator = separatorIn(first)
  if (!separator && patternIn(first) && !context.sql)
    return just(needsSqlFor('compute a value', origin))
  const pieces = separator ? { text: self, separator } : context.sql?.piecesByClass(self, first)
  if (!pieces || !isPlainIndex(limit)) return undefined
  const most = limit.value === undefined ? Infinity : (limit.value as number) >>> 0
  return piecesOf({ ...pieces, limit: most }, origin)
}

function separatorIn(arg: Operand | undefined): string | undefined {
  const pattern = patternIn(arg)
  if (!pattern) return textIn(arg)
  // What a group matches would be among the pieces.
  const found = /(?<!\\)(\\\\)*\(/.test(pattern.source) ? undefined : plainTextOf(pattern)
  return found && !found.atStart && !found.atEnd ? found.text : undefined
}

export function piecesOf(pieces: Pieces, origin: Origin | undefined): Evaluation {
  if (pieces.limit === 0) return known([])
  const why = refusal(
    origin,
    'The database cannot use the result of split() in this way.',
    'Follow it with an index, at(), length, includes(), slice(), join() or filter(Boolean). Call pop() and shift() directly on split().',
  )
  return just({ kind: 'opaque', truthy: TRUE, why, pieces })
}

function onPieces(method: (pieces: Pieces, call: MethodCall) => Evaluation | undefined): Method {
  return (call) => method((call.self as Opaque).pieces!, call)
}

function member({ self, name, origin }: MemberRead): Evaluation | undefined {
  const pieces = (self as Opaque).pieces!
  if (isIndex(name)) return pieceAt(pieces, Number(name), origin)
  if (name !== 'length') return undefined
  const length = calculate('+', separatorCount(pieces, origin), plain(1), origin)
  return andThen(length, (all) => extreme('min', all as DatabaseValue, plain(pieces.limit)))
}

function separatorCount({ text, separator }: Pieces, origin: Origin | undefined): DatabaseValue {
  const count = compute('number', 'occurrences', text, plain(separator))
  // A collation may take one letter for another, and then count pieces that are not there.
  const isExact = /^[^\p{L}\p{C}\P{ASCII}]+$/u.test(separator)
  const isPositive = isExact && { isPositive: search('contains', text, plain(separator), origin) }
  return { ...count, whole: true, monotone: { source: count.scalar, ...isPositive } }
}

function hasSeparators(pieces: Pieces, count: number, origin: Origin | undefined): Filter {
  return count === 0 ? TRUE : compareNumber(separatorCount(pieces, origin), '>=', count, origin)
}

function at(pieces: Pieces, { args: [index], origin }: MethodCall): Evaluation | undefined {
  return !index || isPlainIndex(index) ? pieceAt(pieces, wholeIndex(index, 0), origin) : undefined
}

/** An index below zero counts from the end. */
function pieceAt(pieces: Pieces, index: number, origin?: Origin): Evaluation | undefined {
  const { text, separator, limit } = pieces
  if (index >= limit) return known(undefined)
  if (index < 0 && limit < Infinity) return undefined
  // Only a date's ISO text is monotone, and its punctuation is always in the same places.
  const isPrefix = index === 0 && /^[-T:.Z]$/.test(separator)
  const piece: DatabaseValue = {
    ...compute('string', 'piece', text, plain(separator), plain(index)),
    monotone: isPrefix
      ? compose(text.monotone, (all: string) => all.split(separator)[0])
      : undefined,
  }
  const isOuter = (index === 0 || index === -1) && !canOverlap(separator)
  const equals = (value: string): Filter =>
    hasPiece(pieces, value, [index === 0 ? 'startsWith' : 'endsWith'], origin)
  return either(
    hasSeparators(pieces, index < 0 ? -index - 1 : index, origin),
    just(isOuter && text.scalar.kind === 'column' ? { ...piece, equals } : piece),
    known(undefined),
  )
}

/** Whether two occurrences can share letters, as those of '::' do in ':::'. Then only one counts. */
function canOverlap(separator: string): boolean {
  if (separator.length > 100) return true
  for (let length = 1; length < separator.length; length++) {
    if (separator.endsWith(separator.slice(0, length))) return true
  }
  return false
}

/** The rows whose only piece is a value, or that have it in one of some places. */
function hasPiece(
  { text, separator }: Pieces,
  value: string,
  places: readonly ('startsWith' | 'endsWith' | 'contains')[],
  origin: Origin | undefined,
): Filter {
  if (value.includes(separator) || /\p{Cs}/u.test(value)) return FALSE
  const searches = places.map((place) => {
    const before = place === 'startsWith' ? '' : separator
    const after = place === 'endsWith' ? '' : separator
    return search(place, text, plain(before + value + after), origin)
  })
  return any([compare('===', text, plain(value), origin), ...searches])
}

function includes(pieces: Pieces, { args, origin }: MethodCall): Evaluation | undefined {
  const [sought] = args
  if (sought?.kind !== 'known' || args.length > 1) return undefined
  if (typeof sought.value !== 'string') return known(false)
  if (pieces.limit < Infinity || canOverlap(pieces.separator)) return undefined
  return boolean(hasPiece(pieces, sought.value, ['startsWith', 'endsWith', 'contains'], origin))
}

function join({ text, separator, limit }: Pieces, { args }: MethodCall): Evaluation | undefined {
  const glue = args.length === 0 ? ',' : textIn(args[0])
  if (glue === undefined || limit < Infinity) return undefined
  if (glue === separator) return just(text)
  return just(compute('string', 'replaceAll', text, plain(separator), plain(glue)))
}

function slice(pieces: Pieces, { args, origin }: MethodCall): Evaluation | undefined {
  if (!args.every(isPlainIndex)) return undefined
  const start = wholeIndex(args[0], 0)
  const end = args[1]?.value === undefined ? Infinity : wholeIndex(args[1], 0)
  if (start < 0 || start > MAX_SKIPPED || end < 0) return undefined
  let { text } = pieces
  for (let skipped = 0; skipped < start; skipped++) {
    text = compute('string', 'after', text, plain(pieces.separator))
  }
  const limit = Math.max(0, Math.min(pieces.limit, end) - start)
  const rest = piecesOf({ ...pieces, text, limit }, origin)
  return either(hasSeparators(pieces, start, origin), rest, known([]))
}

/** Whether a term is `filter(Boolean)`, or another spelling of it for a list of texts. */
export function dropsEmptyText({ name, body, item }: TermOf<'iterate'>): boolean {
  return name === 'filter' && asksIfFilled(body, item)
}

function asksIfFilled(test: Term, item: Term): boolean {
  const isLength = (term: Term): boolean =>
    term.kind === 'get' && term.of === item && term.name === 'length'
  switch (test.kind) {
    case 'builtin':
      return test.name === 'Boolean' && test.args.length === 1 && asksIfFilled(test.args[0]!, item)
    case 'unary': {
      const { operator, of } = test
      const isTwice = operator === '!' && of.kind === 'unary' && of.operator === '!'
      return isTwice && asksIfFilled(of.of, item)
    }
    case 'binary': {
      const { left, operator, right } = test
      if (right.kind !== 'value' || !/^(>|!==?)$/.test(operator)) return false
      return left === item ? right.value === '' : isLength(left) && right.value === 0
    }
    default:
      return test === item || isLength(test)
  }
}
