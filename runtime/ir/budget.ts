import type { Condition, Metering, Variable } from './condition.js'

// The limits on a stored rule bound its text. But its nodes are shared, so a short text can stand
// for a huge query: one list of 100,000 values, tested from 5,000 places. So every step of a
// translation is charged to one budget, each time it runs, and so is the size of its output.
// The program's own functions are trusted: the meter starts only when a stored rule is met.

/** The work for any one stored rule. A unit is about what one value of a list takes to check and write. */
const BUDGET = 1_200_000

const meter = {
  /** What is being translated. */
  condition: undefined as Condition | undefined,
  /** Set once a stored rule has been met. */
  metering: undefined as Metering | undefined,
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
    meter.metering = undefined
    meter.left = Infinity
    meter.isExtended = false
  }
}

/** Starts the meter if a variable is the row of a stored rule. */
export function meterIfStored(variable: Variable): void {
  if (!variable.stored || !meter.condition || meter.metering) return
  meter.metering = variable.stored.metering
  meter.left = BUDGET
}

export function isMetering(): boolean {
  return meter.left !== Infinity
}

export function currentMetering(): Metering | undefined {
  return meter.metering
}

/** Once this has thrown it always does, so a `catch` on the way cannot turn it into an answer. */
export function charge(units: number): void {
  if ((meter.left -= units) >= 0) return
  if (!meter.isExtended) meter.left += BUDGET * meter.metering!.extraBudgets(meter.condition!)
  meter.isExtended = true
  if (meter.left < 0) throw meter.metering!.tooLarge()
}

/** Charges for a finished filter or value. */
export function chargeForOutput(part: object): void {
  meter.metering?.chargeForOutput(part as never, charge)
}

/** Charges for one use of a constant. */
export function chargeFor(value: unknown): void {
  if (meter.metering) charge(meter.metering.weightOf(value))
}
