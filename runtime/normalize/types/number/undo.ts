import type { Crossing } from '../../cases/operand.js'

// Guesses for the search of a boundary: where the input of a step is when its result crosses a goal.

type Undo = (goal: Crossing) => Crossing

/** For arithmetic with a fixed number, which comes second if `isFirst`. */
export function undoing(operator: string, fixed: number, isFirst: boolean): Undo {
  return ({ at, isAbove }) => {
    if (operator === '+') return { at: at - fixed, isAbove }
    if (operator === '-')
      return { at: isFirst ? at + fixed : fixed - at, isAbove: isAbove === isFirst }
    return { at: operator === '*' ? at / fixed : at * fixed, isAbove: isAbove === fixed > 0 }
  }
}

/** The first whole number above a crossing. */
export function wholeAbove({ at, isAbove }: Crossing): number {
  return isAbove ? Math.floor(at) + 1 : Math.ceil(at)
}

export function unrounding(name: 'floor' | 'ceil' | 'round' | 'trunc'): Undo {
  return (goal) => {
    const whole = wholeAbove(goal)
    if (name === 'round') return { at: whole - 0.5, isAbove: false }
    const roundsUp = name === 'ceil' || (name === 'trunc' && whole <= 0)
    return { at: roundsUp ? whole - 1 : whole, isAbove: roundsUp }
  }
}
