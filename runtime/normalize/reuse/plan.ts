import type { Condition, Term } from '../../ir/condition.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { spoil, wasSpoilt } from '../../ir/stand-in.js'
import { fill, isSameData, templateOf, type Template } from '../../ir/template.js'
import type { Options } from '../cases/context.js'
import { withPlanner, type Planner } from '../cases/planning.js'
import { normalize } from '../normalize.js'
import { abstract, matches, type Pattern } from './pattern.js'

/** Work that looks at values, and so is done on each call. */
interface Step {
  readonly work: (...inputs: unknown[]) => unknown
  readonly inputs: Template<unknown[]>
  readonly pattern: Pattern
}

/** If the result of each step fits its pattern, the filter is this one with their literals in it. */
export interface Plan {
  readonly steps: readonly Step[]
  readonly filter: Template<Filter>
}

const MAX_VISITS = 20_000

/** Methods and functions that do not depend on the time zone. Any other is worked out on each call. */
const TIMELESS =
  /^(includes|startsWith|endsWith|indexOf|to(Lower|Upper)Case|trim|slice|getTime|valueOf|toNumber|Boolean|Number|Math\.\w+|Array\.isArray)$/

/** The filter for some values, unless they need another plan. Adds its literals to `values`. */
export function follow({ steps, filter }: Plan, values: unknown[]): Filter | undefined {
  wasSpoilt()
  try {
    for (const { work, inputs, pattern } of steps) {
      if (!matches(pattern, work(...fill(inputs, values)), values)) return undefined
    }
  } catch {
    // Normalizing in full gives the error, if a row can reach it.
    return undefined
  }
  return wasSpoilt() ? undefined : fill(filter, values)
}

/** Normalizes a condition with its values veiled. Gives nothing unless that leads to `expected`. */
export function planFor(
  condition: Template<Condition>,
  given: readonly unknown[],
  model: Model,
  negated: boolean,
  expected: Filter,
): Plan | undefined {
  const values = [...given]
  const steps: Step[] = []
  // Computed fields belong to a client, and run the program's code. A new option needs thought too.
  const options: Required<Options> = { negated, computed: spoil }
  wasSpoilt()
  try {
    const filter = templateOf(
      withPlanner(plannerOf(steps, values), () => normalize(fill(condition), model, options)),
    )
    const isFaithful = isSameData(fill(filter, values), expected, new Map())
    return isFaithful && !wasSpoilt() ? { steps, filter } : undefined
  } catch {
    return undefined
  }
}

function plannerOf(steps: Step[], values: unknown[]): Planner {
  let visits = 0
  const record = <Result>(work: (...inputs: never) => Result, inputs: Step['inputs']): Result => {
    const run = work as (...inputs: unknown[]) => Result
    const actual = withPlanner(undefined, () => run(...fill(inputs, values)))
    const [result, pattern] = abstract(actual, values)
    steps.push({ work: run, inputs, pattern })
    return result
  }
  const count = (): void => {
    if (++visits > MAX_VISITS) throw new RangeError('Too large to plan.')
  }
  return {
    step(work, given) {
      const inputs = templateOf<unknown[]>(given)
      return inputs.whole ? work(...given) : record(work, inputs)
    },
    split(inParts, term, whole) {
      count()
      // An earlier look, whose error was caught, is for the test around this one to answer for.
      if (wasSpoilt()) spoil()
      const before = steps.length
      try {
        const result = inParts()
        if (!wasSpoilt()) return result
      } catch (error) {
        if (!wasSpoilt()) throw error
      }
      steps.length = before
      return record(whole(), templateOf<unknown[]>([term]))
    },
    visit(term: Term) {
      count()
      const isCall = term.kind === 'method' || term.kind === 'builtin'
      if (isCall && !TIMELESS.test(term.name)) spoil()
      // A library's step reads the time zone, and the library's defaults.
      if (term.kind === 'refused' && term.step) spoil()
    },
  }
}
