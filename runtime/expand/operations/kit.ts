import { termsIn, type Term, type TermOf } from '../../ir/condition.js'
import { valueTerm } from '../../ir/conditions/terms.js'
import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { Tree } from '../../ir/tree.js'
import { ANYTHING } from '../values/possible.js'
import type { Unknown as RowValue } from '../values/unknown.js'
import type { KitAt } from './libraries.js'

/** What a query, or a stored rule, may use in the place of a refusal. */
type Fallback = Pick<TermOf<'refused'>, 'step' | 'stored'>

export const kitAt: KitAt = (core, site, inputs) => {
  const { Unknown, DateCopy, THROWS, termOf, getMember, binary, unary, ifElse, perform, pin } = core
  const { expansion, origin } = site
  const dependsOnRow = (value: unknown): value is RowValue => value instanceof Unknown
  // A library only reads the dates that it is given, so they may still be changed afterwards.
  const read = (value: unknown): Term =>
    dependsOnRow(value) ? value.term : termOf(expansion, value)
  const refused = (problem: string, hint: string, args: unknown[], extra?: Fallback): RowValue => {
    const error = errorAt(origin, problem, hint)
    return new Unknown({ kind: 'refused', error, inputs: args.map(read), origin, ...extra })
  }
  return {
    dependsOnRow,
    perform,
    pin,
    get: (object, key) => getMember(site, object, key),
    operate: (left, operator, right) => binary(site, operator, left, right),
    typeOf: (value) => unary(site, 'typeof', value),
    choose: (test, yes, no) => ifElse(expansion, test, yes, no),
    call: (fn, ...args) => expansion.apply(site, fn, undefined, args),
    date: (value) =>
      dependsOnRow(value) ? new DateCopy(site, value.term) : perform(newDate, value),
    method(date, name, ...args) {
      if ([date, ...args].some(dependsOnRow)) {
        return new Unknown({ kind: 'method', of: read(date), name, args: args.map(read), origin })
      }
      return perform(onCopy, date, name, ...args)
    },
    onCalendar: (name, step, ...args) =>
      args.some(dependsOnRow)
        ? refused(
            `${name} translates only in a query that compares it with a plain value, and on one date from the row. It cannot be stored or sorted by.`,
            'Apply it to the plain date instead, or count in hours or milliseconds.',
            args,
            { step },
          )
        : perform(step.run, ...(args as never[])),
    instance: (date, methods) => new Unknown(read(date), ANYTHING, undefined, 0, methods),
    methodsOf: (value) => (dependsOnRow(value) ? value.methods : undefined),
    refuse: (problem, hint) => refused(problem, hint, inputs),
    refuseText: (value, problem, hint) =>
      refused(problem, hint, [value], { stored: isoOnly(read(value), THROWS.term) }),
  }
}

/** Gives nothing if the code itself holds text, as a query would then drop rows and not refuse. */
function isoOnly(text: Term, throws: Term): Term | undefined {
  const isText = (term: Term): boolean => term.kind === 'value' && typeof term.value === 'string'
  if ([...termsIn(text)].some(isText)) return undefined
  const args = [valueTerm('Z')]
  const test: Term = { kind: 'method', of: text, name: 'endsWith', args, origin: text.origin }
  return { kind: 'choice', test, yes: text, no: throws }
}

function newDate(value: unknown): Date {
  return new Date(value as number)
}

function onCopy(date: unknown, name: string, ...args: unknown[]): unknown {
  const copy = newDate(date)
  return Reflect.apply(copy[name as 'getTime'], copy, args)
}

type MakeError = () => ExpressionifyError

const errors = new WeakMap<Tree, Map<string, MakeError>>()

/** One function for each place and problem, so that two expansions give conditions that are equal. */
function errorAt(origin: Origin | undefined, problem: string, hint: string): MakeError {
  const error: MakeError = () =>
    new ExpressionifyError('unsupported-operation', problem, hint, origin)
  if (!origin) return error
  const inTree = errors.get(origin.tree) ?? new Map<string, MakeError>()
  const key = `${origin.at} ${problem}`
  if (!inTree.has(key)) errors.set(origin.tree, inTree.set(key, error))
  return inTree.get(key) as MakeError
}
