import type { Operation } from '../../../ir/filter.js'
import { just, refuse, THROWS } from '../../cases/cases.js'
import { compute } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation, Operand } from '../../cases/operand.js'
import type { MethodCall } from '../table.js'
import { patternIn, plainTextOf } from './regexp.js'
import type { Alternative } from './spellings.js'
import { textIn } from './split.js'

/** `replace` and `replaceAll` of plain text, which may be written as a regular expression. */
export function replace({ self, name, args, origin }: MethodCall<DatabaseValue>): Evaluation {
  const pattern = patternIn(args[0])
  if (name === 'replaceAll' && pattern && !pattern.global) return THROWS
  const sought = pattern ? plainTextOf(pattern) : unanchored(textIn(args[0]))
  const template = textIn(args[1])
  if (!sought?.text || (sought.atStart && sought.atEnd)) {
    const problem = `The database can ${name}() only plain text that is not empty.`
    return refuse(origin, problem, 'Pass a string, or a pattern with no classes, counts or |.')
  }
  if (template === undefined || /\$[`']/.test(template)) {
    const problem = `The database can ${name}() text only by plain text.`
    return refuse(origin, problem, "Pass a string without $` or $' as the second argument.")
  }
  // JavaScript itself works out what $&, $1 and $$ stand for.
  const replacement = sought.text.replace(pattern ?? sought.text, template)
  const operation = operationFor(sought, name === 'replaceAll' || !!pattern?.global)
  const texts = [sought.text, replacement].map((value): Operand => ({ kind: 'known', value }))
  return just(compute('string', operation, self, ...texts))
}

function unanchored(text: string | undefined): Alternative | undefined {
  return text === undefined ? undefined : { text, atStart: false, atEnd: false }
}

function operationFor({ atStart, atEnd }: Alternative, isGlobal: boolean): Operation {
  if (atStart || atEnd) return atStart ? 'replaceStart' : 'replaceEnd'
  return isGlobal ? 'replaceAll' : 'replaceFirst'
}
