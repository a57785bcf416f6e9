import type { Term } from '../../ir/condition.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Kit, Recipe } from '../../predicates/libraries.js'
import { distribute, ifElse } from '../branches/branch.js'
import type { Apply, Site } from '../state/expansion.js'
import { DateCopy } from '../values/date-copy.js'
import { ANYTHING } from '../values/possible.js'
import { isFork, refuse, termOf, Unknown } from '../values/unknown.js'
import { binary, unary } from './operators.js'

/** Follows a library's recipe. Where the row picks among objects, the recipe sees each of them. */
export function followRecipe(site: Site, recipe: Recipe, args: unknown[], apply: Apply): unknown {
  const index = args.findIndex(isFork)
  if (index < 0) return recipe(kitAt(site, args, apply), ...args)
  return distribute(site, args[index], (leaf) =>
    followRecipe(site, recipe, args.with(index, leaf), apply),
  )
}

function kitAt(site: Site, inputs: unknown[], apply: Apply): Kit {
  const { expansion, origin } = site
  const dependsOnRow = (value: unknown): value is Unknown => value instanceof Unknown
  // A library only reads the dates that it is given, so they may still be changed afterwards.
  const read = (value: unknown): Term =>
    dependsOnRow(value) ? value.term : termOf(expansion, value)
  return {
    dependsOnRow,
    operate: (left, operator, right) => binary(site, operator, left, right),
    typeOf: (value) => unary(site, 'typeof', value),
    choose: (test, yes, no) => ifElse(expansion, test, yes, no),
    call: (fn, ...args) => apply(site, fn, undefined, args),
    date: (value) =>
      dependsOnRow(value) ? new DateCopy(site, value.term) : new Date(value as number),
    method(date, name, ...args) {
      if ([date, ...args].some(dependsOnRow)) {
        return new Unknown({ kind: 'method', of: read(date), name, args: args.map(read), origin })
      }
      const copy = new Date(date as Date)
      return Reflect.apply(copy[name as 'getTime'], copy, args)
    },
    onCalendar(name, step, ...args) {
      if (!args.some(dependsOnRow)) return step.run(...(args as never[]))
      const error = (): ExpressionifyError =>
        new ExpressionifyError(
          'unsupported-operation',
          `${name} translates only in a query that compares it with a plain value, and on one date from the row.`,
          'Apply it to the plain date instead, or count in hours or milliseconds.',
          origin,
        )
      return new Unknown({ kind: 'refused', error, inputs: args.map(read), step, origin })
    },
    instance: (date, methods) => new Unknown(read(date), ANYTHING, undefined, 0, methods),
    methodsOf: (value) => (dependsOnRow(value) ? value.methods : undefined),
    refuse: (problem, hint) => refuse(site, inputs, problem, hint),
  }
}
