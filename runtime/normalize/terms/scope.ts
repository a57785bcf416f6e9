import type { Condition, Term, Variable } from '../../ir/condition.js'
import type { Model } from '../../ir/model.js'
import type { DocumentShape } from '../../ir/filter.js'
import { tooComplex } from '../../ir/logic.js'
import type { Datum, Result } from '../cases/cases.js'
import type { Verdict } from './truthiness.js'

/** How deep terms may nest, and how many may be visited. */
const MAX_DEPTH = 600
const MAX_WORK = 1_000_000

export interface Options {
  /** Asks for the rows on which the condition is false. A row that throws is in neither set. */
  readonly negated?: boolean | undefined
  readonly computed?: ((model: Model, name: string) => Condition | undefined) | undefined
}

/** The state of one normalization. */
export interface Job {
  readonly computed: Options['computed']
  readonly shape: DocumentShape | undefined
  rows: number
  /** Whether a month or a day has been read. */
  readsDays: boolean
  depth: number
  work: number
}

export function startJob(computed?: Job['computed'], shape?: DocumentShape): Job {
  return { computed, shape, rows: 0, readsDays: false, depth: 0, work: 0 }
}

/** One variable's value, and what has been worked out with it. */
export interface Scope {
  readonly job: Job
  readonly outer: Scope | undefined
  readonly variable: Variable
  readonly datum: Datum
  results: Map<Term, Result> | undefined
  verdicts: Map<Term, Verdict> | undefined
}

export function bind(job: Job, outer: Scope | undefined, variable: Variable, datum: Datum): Scope {
  return { job, outer, variable, datum, results: undefined, verdicts: undefined }
}

export function lookUp(scope: Scope | undefined, variable: Variable): Datum {
  while (scope && scope.variable !== variable) scope = scope.outer
  return (scope as Scope).datum
}

export function descend(job: Job, term: Term): void {
  if (++job.depth > MAX_DEPTH || ++job.work > MAX_WORK) throw tooComplex(term.origin)
}

export function spend(job: Job, work: number, term: Term): void {
  if ((job.work += work) > MAX_WORK) throw tooComplex(term.origin)
}
