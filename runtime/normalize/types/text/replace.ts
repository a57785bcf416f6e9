import type { CharacterClass } from '../../../ir/pattern/class.js'
import { just, plain, refuse, THROWS } from '../../cases/cases.js'
import { compute } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import type { MethodCall } from '../table.js'
import { classIn, patternIn, plainTextOf, textIn } from './regexp.js'

/** `replace` and `replaceAll` of plain text, also as a regular expression, or of one class. */
export function replace({ self, name, args, origin }: MethodCall<DatabaseValue>): Evaluation {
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
export function replaceClass(
  text: DatabaseValue,
  { atom, flags, isRun, readsHalves }: CharacterClass,
  replacement: string,
): DatabaseValue | undefined {
  if (readsHalves && !isRun && replacement) return undefined
  const texts = [atom, flags, replacement].map(plain)
  return compute('string', isRun && replacement ? 'replaceRuns' : 'replaceEach', text, ...texts)
}
