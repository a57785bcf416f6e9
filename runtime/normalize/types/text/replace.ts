import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import { has, without } from '../../../ir/pattern/characters.js'
import { classOf, type CharacterClass } from '../../../ir/pattern/class.js'
import { either, just, known, plain, refuse, THROWS } from '../../cases/cases.js'
import { compute } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation, Operand, Pieces } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import type { TextCall } from '../../cases/context.js'
import { patternIn, plainTextOf, textIn } from './regexp.js'
import { piecesOf } from './split.js'

// Only SQL can replace text. A split by a class, or without its empty pieces, begins by doing so.

/** `replace` and `replaceAll` of plain text, also as a regular expression, or of one class. */
export function replace({ self, name, args, origin }: TextCall): Evaluation {
  const pattern = patternIn(args[0])
  if (name === 'replaceAll' && pattern && !pattern.global) return THROWS
  const text = textIn(args[0]) ?? ''
  const sought = pattern ? plainTextOf(pattern) : { text, atStart: false, atEnd: false }
  const template = textIn(args[1])
  const found = !sought && pattern?.global ? classIn(args[0]) : undefined
  const isPlain = template !== undefined && !template.includes('$')
  const replaced = found && isPlain && replaceClass(self, found, template)
  if (replaced) return just(replaced)
  if (!sought?.text || (sought.atStart && sought.atEnd)) {
    const problem = `The database can ${name}() only plain text that is not empty, or one class by text without $.`
    return refuse(origin, problem, 'Pass a string, or a pattern such as /\\s+/g or /\\D/gu.')
  }
  if (template === undefined || /\$[`']/.test(template)) {
    const problem = `The database can ${name}() text only by plain text.`
    return refuse(origin, problem, "Pass a string without $` or $' as the second argument.")
  }
  // JavaScript itself works out what $&, $1 and $$ stand for.
  const replacement = sought.text.replace(pattern ?? sought.text, template)
  const anywhere = name === 'replaceAll' || pattern?.global ? 'replaceAll' : 'replaceFirst'
  const operation = sought.atStart ? 'replaceStart' : sought.atEnd ? 'replaceEnd' : anywhere
  return just(compute('string', operation, self, plain(sought.text), plain(replacement)))
}

/** Gives nothing where JavaScript would put the text in twice for an emoji. */
function replaceClass(
  text: DatabaseValue,
  { atom, flags, isRun, readsHalves }: CharacterClass,
  replacement: string,
): DatabaseValue | undefined {
  if (readsHalves && !isRun && replacement) return undefined
  const texts = [atom, flags, replacement].map(plain)
  return compute('string', isRun && replacement ? 'replaceRuns' : 'replaceEach', text, ...texts)
}

function classIn(arg: Operand | undefined): CharacterClass | undefined {
  const pattern = patternIn(arg)
  const found = pattern && classOf(pattern.source, pattern.flags)
  if (found) charge(found.reading.cost)
  return found
}

/** `split` by a class, as a split of a text in which one of its characters stands for each find. */
export function piecesByClass(
  text: DatabaseValue,
  pattern: Operand | undefined,
): Omit<Pieces, 'limit'> | undefined {
  const found = classIn(pattern)
  if (!found) return undefined
  const { characters } = found
  const code = has(characters, 0x20) ? 0x20 : without(characters, [[0, 0]])[0]?.[0]
  if (code === undefined || code >= 0xd8_00) return undefined
  const separator = String.fromCharCode(code)
  const replaced = replaceClass(text, found, separator)
  return replaced && { text: replaced, separator, isTight: found.isRun }
}

/** `pieces.filter(Boolean)`. */
export function withoutEmpty(pieces: Pieces, origin: Origin | undefined): Evaluation | undefined {
  const { separator, limit, isTight } = pieces
  if (separator.length > 1 || limit < Infinity) return undefined
  const run = classOf(`\\u${separator.charCodeAt(0).toString(16).padStart(4, '0')}+`, '')
  const tight = isTight ? pieces.text : run && replaceClass(pieces.text, run, separator)
  if (!tight) return undefined
  const text = (['replaceStart', 'replaceEnd'] as const).reduce(
    (inner, end) => compute('string', end, inner, plain(separator), plain('')),
    tight,
  )
  const isEmpty = compare('===', text, plain(''), origin)
  return either(isEmpty, known([]), piecesOf({ text, separator, limit, isTight: true }, origin))
}
