import { partsOf, type Condition, type Term, type Variable } from './condition.js'
import { ExpressionifyError } from './error.js'
import { isDecimal } from './values.js'

// The limits on a stored rule bound its text. But its nodes are shared, so a short text can stand
// for a huge query: one list of 100,000 values, tested from 5,000 places. So every step of a
// translation is charged to one budget, each time it runs, and so is the size of its output.
// The program's own functions are trusted: the meter starts only when a stored rule is met.

/** The work for any one stored rule. A unit is about what one value of a list takes to check and write. */
const BUDGET = 1_200_000

/** How much of the program's own code, beside a stored rule, earns another budget. */
const TERMS_PER_BUDGET = 20_000
const WEIGHT_PER_BUDGET = 100_000

const CHARACTERS_PER_UNIT = 8

const meter = {
  /** What is being translated. */
  condition: undefined as Condition | undefined,
  left: Infinity,
  isExtended: false,
}

/** Runs the translation of a condition. One that starts inside another shares its budget. */
export function metered<Result>(condition: Condition, translate: () => Result): Result {
  if (meter.condition) return translate()
  meter.condition = condition
  try {
    return translate()
  } finally {
    meter.condition = undefined
    meter.left = Infinity
    meter.isExtended = false
  }
}

/** Starts the meter if a variable is the row of a stored rule. */
export function meterIfStored(variable: Variable): void {
  if (variable.stored && meter.condition && meter.left === Infinity) meter.left = BUDGET
}

export function isMetering(): boolean {
  return meter.left !== Infinity
}

/** Once this has thrown it always does, so a `catch` on the way cannot turn it into an answer. */
export function charge(units: number): void {
  if ((meter.left -= units) >= 0) return
  if (!meter.isExtended) meter.left += BUDGET * extraBudgets(meter.condition as Condition)
  meter.isExtended = true
  if (meter.left >= 0) return
  throw new ExpressionifyError(
    'too-complex',
    'With its shared parts written out, this stored rule is too large to translate.',
    'Test each long list or text in one place, or split the rule and join the parts with and() or or().',
  )
}

/** Charges for one use of a constant. */
export function chargeFor(value: unknown): void {
  if (meter.left !== Infinity) charge(weightOf(value))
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
