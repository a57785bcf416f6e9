import {
  partsOf,
  type Condition,
  type Metering,
  type Term,
  type Variable,
} from '../ir/condition.js'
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
