import type { TermOf } from '../../ir/condition.js'
import { needsSqlFor } from '../../ir/filters/logic.js'
import { andThen, just, known, refuse, THROWS } from '../cases/cases.js'
import type { Evaluation, Operand } from '../cases/operand.js'
import { LIST_CALLBACKS } from '../types/list/operations.js'
import { dropsEmptyText } from '../types/text/split.js'
import { evaluate } from './evaluate.js'
import { bind, type Scope } from './scope.js'
import { truthinessOf } from './truthiness.js'

/** A list method with a callback. */
export function iterate(term: TermOf<'iterate'>, scope: Scope): Evaluation {
  const { name, body, origin } = term
  const { context } = scope
  const inner = (item: Operand, total?: Operand): Scope => {
    const withItem = bind(context, scope, term.item, item)
    return term.total && total ? bind(context, withItem, term.total.variable, total) : withItem
  }
  return andThen(evaluate(term.of, scope), (list) => {
    if (list.kind === 'opaque') {
      if (!list.pieces || !dropsEmptyText(term)) return just(list.why)
      if (!context.sql) return just(needsSqlFor('compute a value', origin))
      return context.sql.withoutEmpty(list.pieces, origin) ?? just(list.why)
    }
    if (list.kind === 'known' && Array.isArray(list.value)) {
      // Known pieces, such as those of the `''` in `(row.tags ?? '').split(',')`.
      const isText = list.value.every((piece) => typeof piece === 'string')
      if (isText && dropsEmptyText(term)) return known(list.value.filter(Boolean))
      return refuse(
        origin,
        `The database cannot go through this list with ${name}().`,
        'Call includes() on the list itself, or test the text with a regular expression.',
      )
    }
    if (list.kind !== 'list') return THROWS
    return LIST_CALLBACKS[name]({
      list,
      term,
      context,
      test: (item) => truthinessOf(body, inner(item)),
      run: (item, total) => evaluate(body, inner(item, total)),
      part: (part, item) => evaluate(part, inner(item)),
      testPart: (part, item) => truthinessOf(part, inner(item)),
      evaluate: (argument) => evaluate(argument, scope),
    })
  })
}
