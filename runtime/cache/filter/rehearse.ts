import type { Condition, Term } from '../../ir/condition.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { createContext, type Context, type Options } from '../../normalize/cases/context.js'
import { normalize } from '../../normalize/normalize.js'
import { bind, type Scope } from '../../normalize/terms/scope.js'
import { passes, valueHooks, type Check } from '../checks.js'
import { decoy, decoyProperty, rehearse, spoil, withoutHooks } from '../decoy.js'
import { recording, type Action, type Hooks, type Recording } from '../hooks.js'
import {
  canHoldValue,
  fill,
  isSameData,
  match,
  templateOf,
  type Data,
  type Template,
} from '../template.js'
import { isTimeless } from '../vetted.js'
import type { CachedWheres } from '../where.js'

/** For values that pass the checks, the filter is this template with those values in it. */
export interface CachedFilter {
  readonly checks: readonly Check[]
  readonly template: Template<Filter>
  readonly wheres: CachedWheres
}

/** A rehearsal remembers no term's result, so it may visit far more terms than `normalize` does. */
const MAX_VISITS = 20_000

/** Normalizes a condition with decoys for its values. Gives nothing unless that leads to `expected`. */
export function rehearseFilter(
  condition: Template<Condition>,
  given: readonly unknown[],
  model: Model,
  { negated = false, view, sql }: Options,
  expected: Filter,
): CachedFilter | undefined {
  const checks: Check[] = []
  // A computed field runs the program's code, so it is never cached. `Required` makes a new option
  // a compile error here, as `filtersOf` must then tell its values apart.
  const options: Required<Options> = { negated, view, sql, computed: spoil }
  return rehearse(hooksOf([...given], checks), () => {
    const template = templateOf(normalize(fill(condition), model, options))
    const values = [...given]
    const isFaithful =
      passes(checks, values) && isSameData(fill(template, values), expected, new Map())
    return isFaithful ? { checks, template, wheres: [] } : undefined
  })
}

function hooksOf(values: unknown[], checks: Check[]): Hooks {
  let visits = 0
  const visit = (): void => {
    if (++visits > MAX_VISITS) throw new RangeError('Too large to rehearse.')
  }
  /** Runs work on the real values. Later calls must get the same from it, but for the literals. */
  const repeated = (work: Action, inputs: Template<unknown[]>): unknown => {
    const result = withoutHooks(() => work(...(fill(inputs, values) as never[])))
    const decoyed = withDecoys([result], values)
    checks.push(givesSame(work, inputs, templateOf(decoyed)))
    return decoyed[0]
  }
  return {
    ...valueHooks(values, checks),
    varying(work, given) {
      const inputs = templateOf(given)
      return inputs.constant ? work(...(given as never[])) : repeated(work, inputs)
    },
    enterTerm(term) {
      visit()
      if (!isTimeless(term)) spoil()
    },
    wholeTest(work, term, given) {
      const [rehearsal, scope] = [recording as Recording, given as Scope]
      const { context } = scope
      const [{ depth, rows }, { length }] = [context, checks]
      visit()
      // An earlier look, whose error was caught, belongs to the test around this one.
      if (rehearsal.isSpoilt) spoil()
      try {
        const result = work(term as never, scope as never)
        // A picked row, such as the latest post, is resolved over the whole filter after all tests.
        if (context.picksRows) spoil()
        if (!rehearsal.isSpoilt) return result
      } catch (error) {
        if (!rehearsal.isSpoilt || context.picksRows) throw error
      }
      // The test looked at a value. Forget its parts, and repeat all of it on each call.
      rehearsal.isSpoilt = false
      checks.length = length
      context.depth = depth
      return repeated(standalone(work, scope, rows), templateOf<unknown[]>([term]))
    },
  }
}

// These two make their closures out here, as one above would keep the rehearsal's values alive.

function givesSame(work: Action, inputs: Template<unknown[]>, result: Template<unknown[]>): Check {
  return (values) => match(result, [work(...(fill(inputs, values) as never[]))], values)
}

/** One test as a function of its term alone. `rows` is the last id that an earlier test gave a row. */
function standalone(work: Action, scope: Scope, rows: number): (term: Term) => unknown {
  return (term) => {
    const { view, sql } = scope.context
    const context = createContext({ view, sql, computed: spoil })
    context.rows = rows
    const result = work(term as never, rebound(scope, context) as never)
    scope.context.rows = context.rows
    return result
  }
}

/** The same variables with nothing worked out. They must be plain rows or items, which hold no value. */
function rebound({ outer, variable, operand }: Scope, context: Context): Scope {
  const isItem =
    operand.kind === 'database' && operand.scalar.kind === 'column' && !operand.monotone?.at
  if (operand.kind !== 'entity' && !isItem) spoil()
  return bind(context, outer && rebound(outer, context), variable, operand)
}

/** A copy of some filters or operands with a decoy for each literal, which moves to `values`. */
function withDecoys<Whole extends object>(whole: Whole, values: unknown[]): Whole {
  const copies = new Map<unknown, Data>()
  const copyOf = (key: string, data: unknown): unknown => {
    // A function may hold a value, and cannot be compared.
    if (typeof data === 'function') spoil()
    if (!canHoldValue(key, data)) return data
    if (copies.has(data)) return copies.get(data)
    const copy = (Array.isArray(data) ? [] : {}) as Data
    let isChanged = false
    for (const [name, part] of Object.entries(data)) {
      if (!isLiteral(data, name)) copy[name] = copyOf(name, part)
      // Negating a test copies it, which must not count as a look at its list.
      else if (name === 'values') copy[name] = decoy(values.push(part) - 1, [])
      else decoyProperty(copy, name, values.push(part) - 1)
      isChanged ||= isLiteral(data, name) || copy[name] !== part
    }
    // Later steps tell constants such as FALSE by their identity.
    copies.set(data, isChanged ? copy : data)
    return copies.get(data)
  }
  return copyOf('', whole) as Whole
}

/** The value of an enum or a boolean does not count, since simplifying has to see it. */
function isLiteral(owner: Data, key: string): boolean {
  const holdsLiteral =
    owner.kind === 'value' ? key === 'value' : owner.kind === 'in' && key === 'values'
  if (!holdsLiteral) return false
  const { type } = (owner.left ?? owner) as Data
  return type !== 'enum' && type !== 'boolean'
}
