/** How many steps, each twice the last, are taken from a guess before it is given up. */
const STEPS_FROM_A_GUESS = 10

/**
 * The first index that passes a test which, once passed, stays passed. Past the end if none does.
 * A right guess is confirmed by the test on both of its sides. A wrong one only narrows the range,
 * which is then halved.
 */
export function firstWhere(
  { min, max }: { readonly min: bigint; readonly max: bigint },
  test: (index: bigint) => boolean,
  guess?: bigint,
): bigint {
  // Every index below `low` fails, and every one from `high` on passes.
  let low = min
  let high = max + 1n
  const narrow = (index: bigint): boolean => {
    const passes = test(index)
    if (passes) high = index
    else low = index + 1n
    return passes
  }
  if (guess !== undefined) {
    let index = guess < min ? min : guess > max ? max : guess
    for (let step = 0; step < STEPS_FROM_A_GUESS && index >= low && index < high; step++) {
      index += BigInt(narrow(index) ? -(1 << step) : 1 << step)
    }
  }
  while (low < high) narrow((low + high) >> 1n)
  return low
}
