import { enterTerm, holding, mayRemember, varying } from '../../cache/hooks.js'
import { charge } from '../../ir/budget.js'
import { operandsOf, partsOf, type Term, type TermOf } from '../../ir/condition.js'
import { SETTERS } from '../../ir/dates.js'
import type { Filter } from '../../ir/filter.js'
import { FALSE, refusal, refusalIn, TRUE } from '../../ir/filters/logic.js'
import { typeStates } from '../../ir/filters/states.js'
import { isComparison } from '../../ir/operators.js'
import { hasFields } from '../../ir/values.js'
import {
  andThen,
  andThenAll,
  boolean,
  joinCases,
  just,
  known,
  THROWS,
  unlessFails,
} from '../cases/cases.js'
import { descend, spend, type Context } from '../cases/context.js'
import { isNullish } from '../cases/inspect.js'
import type { Evaluation, KnownValue, Operand } from '../cases/operand.js'
import { falseRows } from '../cases/truthiness.js'
import { isAmong } from '../compare/among.js'
import { applyBuiltin, applyMethod, readMember } from '../operations/calls.js'
import { binary, unary } from '../operations/operators.js'
import { simplify } from '../simplify/simplify.js'
import { supportForLibraries } from '../../predicates/libraries.js'
import type { applyStep } from '../types/date/step.js'
import { readPlainKey } from '../types/json/json.js'
import { toText } from '../types/text/convert.js'
import { matches } from '../types/text/regexp.js'
import { choice, counter, logical } from './choice.js'
import { iterate } from './iterate.js'
import { bind, lookUp, type Scope } from './scope.js'
import { boundPredicate, failuresOf, truthinessOf } from './truthiness.js'

/**
 * What a term evaluates to, case by case. A nullable column has two cases, so JavaScript itself
 * works out the null one:
 *
 *     (row.age ?? 0) + 1   is   1 where age is null, and age + 1 elsewhere
 */
export function evaluate(term: Term, scope: Scope): Evaluation {
  charge(0.5)
  if (term.kind === 'variable') return just(lookUp(scope, term))
  if (term.kind === 'value')
    return just(holding<KnownValue>({ kind: 'known', value: undefined }, term))
  enterTerm(term)
  let result = scope.evaluations?.get(term)
  if (result) return result
  descend(scope.context, term)
  result = byKind(term, scope)
  scope.context.depth--
  // Each case of a database value is solved on its own, and a choice can double their number.
  if (result.cases.length > 32) {
    const solved = result.cases.filter(({ operand }) => operand.kind === 'database')
    spend(scope.context, 100 * solved.length, term)
  }
  if (mayRemember()) (scope.evaluations ??= new Map()).set(term, result)
  return result
}

function byKind(term: Exclude<Term, { kind: 'variable' | 'value' }>, scope: Scope): Evaluation {
  const { origin } = term
  const onParts = (next: (operands: [Operand, ...Operand[]]) => Evaluation): Evaluation =>
    andThenAll(
      partsOf(term).map((part) => evaluate(part, scope)),
      next as (operands: Operand[]) => Evaluation,
    )
  switch (term.kind) {
    case 'get':
      return member(term, scope)
    case 'unary':
      return term.operator === '!' ? asBoolean(term, scope) : onParts(([of]) => unary(term, of))
    case 'binary':
      return binary(term, evaluate(term.left, scope), evaluate(term.right, scope), scope.context)
    case 'logical':
      return isBoolean(term) ? asBoolean(term, scope) : logical(term, scope)
    case 'choice':
      return counter(term, scope) ?? choice(term, scope)
    case 'among':
      return onParts(([of]) => boolean(varying(isListed, of, term)))
    case 'match':
      return onParts(([of]) =>
        andThen(toText(of, origin), (text) =>
          boolean(matches(text, term.pattern, term.flags, origin)),
        ),
      )
    case 'method': {
      const result = onParts(([self, ...args]) =>
        applyMethod({ self, name: term.name, args, origin, context: scope.context }),
      )
      return SETTERS.has(term.name) ? withoutEmptyCases(result) : result
    }
    case 'builtin':
      if (term.name === 'Boolean' && term.args.length === 1) return asBoolean(term, scope)
      return onParts((args) =>
        applyBuiltin({ name: term.name, args, origin, sql: scope.context.sql }),
      )
    case 'iterate':
      return boundPredicate(term) ? asBoolean(term, scope) : iterate(term, scope)
    case 'array':
    case 'object': {
      const why = refusal(
        origin,
        'The database cannot use this array or object as a whole.',
        'Use the values inside it.',
      )
      return unlessFails(
        failuresOf(partsOf(term), scope),
        just({ kind: 'opaque', truthy: TRUE, why }),
      )
    }
    case 'after': {
      const fails = failuresOf(term.steps, scope)
      const result = evaluate(term.value, scope)
      return fails === FALSE ? result : unlessFails(fails, result)
    }
    case 'throws':
      return throws(term, scope)
    case 'throw':
      return THROWS
    case 'refused': {
      const { step } = term
      const refused = { kind: 'refused', error: term.error } as const
      const apply = supportForLibraries().applyStep as typeof applyStep
      return step ? onParts((args) => apply(step, args, refused)) : just(refused)
    }
  }
}

function isListed(of: Operand, { values, origin }: TermOf<'among'>): Filter {
  return isAmong(of, values, origin)
}

/** A setter's arguments come from its own date, so most pairs of their cases have no rows. */
function withoutEmptyCases({ cases, fails }: Evaluation): Evaluation {
  if (cases.length === 1) return { cases, fails }
  return { cases: cases.filter(({ when }) => simplify(when) !== FALSE), fails }
}

function throws({ of, origin }: TermOf<'throws'>, scope: Scope): Evaluation {
  if (scope.context.shape) {
    // The types of a document's fields are inferred on the ground that a throw leaves it out.
    const problem = 'Without a schema, try and catch have no translation.'
    return just(refusal(origin, problem, 'Test for the bad case with if or ?. instead.'))
  }
  const failing = failuresOf([of], scope)
  const refused = refusalIn(failing)
  // Code that was not run may have changed a variable, so it matters even if both sides agree.
  return refused ? just(refused) : boolean(failing)
}

function member(term: TermOf<'get'>, scope: Scope): Evaluation {
  const { name, origin } = term
  const { context } = scope
  const of = evaluate(term.of, scope)
  return (
    readPlainKey(context, of, term) ??
    andThen(of, (self) => {
      if (term.optional && isNullish(self)) return known(undefined)
      if (term.ifField && hasOnlyFields(self)) throw term.ifField()
      if (term.ifField && self.kind === 'dynamic') return THROWS
      return computedField(self, name, context) ?? readMember({ self, name, origin, context })
    })
  )
}

/** Whether the schema, or the types given for a document, make every name of a value a field. */
function hasOnlyFields(self: Operand): boolean {
  if (self.kind === 'known') return hasFields(self.value)
  if (self.kind !== 'dynamic') return self.kind === 'entity'
  return !(self.column.states & ~typeStates(['object', 'null', 'undefined']))
}

/** A computed field is a condition of its own, evaluated on the row that it is read from. */
function computedField(self: Operand, name: string, context: Context): Evaluation | undefined {
  if (self.kind !== 'entity' || self.model.fields.has(name)) return undefined
  const computed = context.computed?.(self.model, name)
  return computed && evaluate(computed.body, bind(context, undefined, computed.row, self))
}

function isBoolean(term: Term): boolean {
  if (term.kind === 'logical')
    return (
      term.operator !== '??' &&
      operandsOf(term).every((each) => each.kind !== 'logical' && isBoolean(each))
    )
  if (term.kind === 'binary') return isComparison(term.operator)
  return term.kind === 'among' || (term.kind === 'unary' && term.operator === '!')
}

function asBoolean(term: Term, scope: Scope): Evaluation {
  const truthiness = truthinessOf(term, scope)
  return joinCases(
    [
      [truthiness.yes, known(true)],
      [falseRows(truthiness), known(false)],
    ],
    truthiness.fails,
  )
}
