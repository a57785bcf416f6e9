import type { Condition, Term } from '../../ir/condition.js'
import { carryOut, withRecording, withValues, type Task } from '../../ir/rehearsal/facts.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { spoil, wasSpoilt } from '../../ir/rehearsal/stand-in.js'
import { fill, isSameData, templateOf, type Template } from '../../ir/rehearsal/template.js'
import type { Options } from '../cases/context.js'
import { withPlanner, type Planner } from '../cases/planning.js'
import { normalize } from '../normalize.js'
import type { Output } from './output.js'
import { abstract, matches, type Pattern } from './pattern.js'

/** If each task has its outcome, the filter is this one with the tasks' results in it. */
export interface Plan {
  readonly model: Model
  readonly tasks: readonly Task[]
  readonly filter: Template<Filter>
  /** What targets have written for it, and how often that was attempted. */
  readonly outputs: Output[]
  attempts: number
}

type Work<Result = unknown> = (...inputs: unknown[]) => Result

const MAX_VISITS = 20_000

/** Methods and functions that do not depend on the time zone. Any other is worked out on each call. */
const TIMELESS =
  /^(includes|startsWith|endsWith|indexOf|to(Lower|Upper)Case|trim|slice|getTime|valueOf|toNumber|Boolean|Number|Math\.\w+|Array\.isArray)$/

/** Whether some values can follow a plan. Adds its literals to `values`. */
export function holdsFor({ tasks }: Plan, values: unknown[]): boolean {
  wasSpoilt()
  return carryOut(tasks, values) && !wasSpoilt()
}

/** Normalizes a condition with its values veiled. Gives nothing unless that leads to `expected`. */
export function planFor(
  condition: Template<Condition>,
  given: readonly unknown[],
  model: Model,
  { negated = false, view }: Options,
  expected: Filter,
): Plan | undefined {
  const values = [...given]
  const tasks: Task[] = []
  // Computed fields belong to a client, and run the program's code. A new option needs thought too.
  const options: Required<Options> = { negated, view, computed: spoil }
  wasSpoilt()
  try {
    const filter = templateOf(
      withRecording({ values, tasks }, () =>
        withPlanner(plannerOf(tasks, values), () => normalize(fill(condition), model, options)),
      ),
    )
    const isFaithful = isSameData(fill(filter, values), expected, new Map())
    return isFaithful && !wasSpoilt()
      ? { model, tasks, filter, outputs: [], attempts: 0 }
      : undefined
  } catch {
    return undefined
  }
}

/** A step as a task. It is made here so that it captures nothing else of the rehearsal. */
function taskFor(work: Work, inputs: Template<unknown[]>, pattern: Pattern): Task {
  const fits = (values: unknown[]): boolean =>
    matches(pattern, work(...fill(inputs, values)), values)
  return { work: fits, from: -1, to: -1, outcome: true }
}

function plannerOf(tasks: Task[], values: unknown[]): Planner {
  let visits = 0
  const record = <Result>(
    work: (...inputs: never) => Result,
    inputs: Template<unknown[]>,
  ): Result => {
    const run = work as Work<Result>
    const actual = withValues(values, () =>
      withPlanner(undefined, () => run(...fill(inputs, values))),
    )
    const [result, pattern] = abstract(actual, values)
    tasks.push(taskFor(run, inputs, pattern))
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
      const before = tasks.length
      try {
        const result = inParts()
        if (!wasSpoilt()) return result
      } catch (error) {
        if (!wasSpoilt()) throw error
      }
      tasks.length = before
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
