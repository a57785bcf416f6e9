import {
  partsOf,
  type Condition,
  type Metering,
  type Term,
  type Variable,
} from '../ir/condition.js'
import { ExpressionifyError } from '../ir/error.js'
import { partsOf as partsOfFilter, type Part } from '../ir/filters/parts.js'
import { passes, readPattern, type Reading } from '../ir/pattern/pattern.js'
import { isDecimal } from '../ir/values.js'

/** How much of the program's own code, beside a stored rule, earns another budget. */
const TERMS_PER_BUDGET = 20_000
const WEIGHT_PER_BUDGET = 100_000

const CHARACTERS_PER_UNIT = 8

/** Each stored rule brings this to `ir/budget.ts`, so that an app without any does not bundle it. */
export const METERING: Metering = {
  weightOf,
  extraBudgets,
  chargeForOutput,
  tooLarge,
  matches: (source, flags, text, spend) =>
    passes(readPattern(source, flags) as Reading, text, spend),
}

function weightOf(value: unknown): number {
  if (typeof value === 'string') return 1 + value.length / CHARACTERS_PER_UNIT
  if (typeof value === 'bigint') return 1 + value.toString(16).length / CHARACTERS_PER_UNIT
  if (isDecimal(value)) return weightOf(value.toFixed())
  return Array.isArray(value) ? value.reduce<number>((sum, item) => sum + weightOf(item), 1) : 1
}

/** What a condition holds beside its largest stored rule: other rules, and the program's own code. */
function extraBudgets({ row, body }: Condition): number {
  if (row.stored) return 0
  const rules = new Set<Variable>()
  const lists = new Set<unknown>()
  const terms = new Set<Term>([body])
  for (const term of terms) {
    const isRule = term.kind === 'iterate' && term.item.stored
    if (isRule) rules.add(term.item)
    else if (term.kind === 'among') lists.add(term.values)
    else if (term.kind === 'value') lists.add(term.value)
    for (const part of isRule ? [term.of] : partsOf(term)) terms.add(part)
  }
  let [shares, largest] = [0, 0]
  for (const { stored } of rules) {
    shares += stored?.share ?? 0
    largest = Math.max(largest, stored?.share ?? 0)
  }
  const own = terms.size / TERMS_PER_BUDGET + weightOf([...lists]) / WEIGHT_PER_BUDGET
  return 2 * (shares - largest) + own
}

/** What a target takes to write one part, and one step of the path to a column. */
const PART_COST = 3
const STEP_COST = 4

/** Charges a stored rule for a finished filter as a target writes it: each part at each use. */
function chargeForOutput(part: Part, charge: (units: number) => void): void {
  charge(PART_COST)
  if (part.kind === 'value') charge(weightOf(part.value))
  else if (part.kind === 'in') charge(weightOf(part.values))
  else if (part.kind === 'column') {
    charge(STEP_COST * (part.fields.length + (part.path?.length ?? 0)))
    charge(weightOf(part.key))
  }
  for (const inner of partsOfFilter(part)) chargeForOutput(inner, charge)
}

function tooLarge(): Error {
  return new ExpressionifyError(
    'too-complex',
    'With its shared parts written out, this stored rule is too large to translate.',
    'Test each long list or text in one place, or split the rule and join the parts with and() or or().',
  )
}
