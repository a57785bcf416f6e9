import type { Term, TermOf } from '../../../ir/condition.js'
import { classOf } from '../../../ir/pattern/class.js'
import { either, known } from '../../cases/cases.js'
import { compute } from '../../cases/database-value.js'
import type { Evaluation, Pieces } from '../../cases/operand.js'
import { compare } from '../../compare/compare.js'
import { replaceClass } from './replace.js'
import { piecesOf, plain } from './split.js'

/** `pieces.filter(Boolean)`, and other spellings of it. Gives nothing for any other callback. */
export function withoutEmpty(pieces: Pieces, term: TermOf<'iterate'>): Evaluation | undefined {
  const { separator, limit, isTight } = pieces
  const { name, body, item, origin } = term
  if (name !== 'filter' || !asksIfFilled(body, item)) return undefined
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

/** The same for pieces that are known, as those of the `''` in `(row.tags ?? '').split(',')`. */
export function knownWithoutEmpty(
  list: readonly unknown[],
  { name, body, item }: TermOf<'iterate'>,
): Evaluation | undefined {
  const isText = list.every((piece) => typeof piece === 'string')
  return name === 'filter' && isText && asksIfFilled(body, item)
    ? known(list.filter(Boolean))
    : undefined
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
