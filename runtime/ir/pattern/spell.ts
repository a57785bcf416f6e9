import type { Pattern } from './parse.js'

/** One way through a pattern, with no choice left in it. */
export interface Way {
  readonly atStart: boolean
  readonly atEnd: boolean
  /** What lies between those anchors. A repeat here is of one character. */
  readonly steps: readonly Step[]
}

type Step = Extract<Pattern, { kind: 'one' | 'anchor' | 'repeat' }>

/** Writes out the choices of a pattern. Gives nothing if there are more ways than `limit`. */
export function waysThrough(pattern: Pattern, limit: number): Way[] | undefined {
  const isAnchor = (step: Step | undefined, at: string): boolean =>
    step?.kind === 'anchor' && step.at === at
  return spelledOut(pattern, limit)?.map((all) => {
    const [atStart, atEnd] = [isAnchor(all[0], 'start'), isAnchor(all.at(-1), 'end')]
    return { atStart, atEnd, steps: all.slice(atStart ? 1 : 0, atEnd ? -1 : undefined) }
  })
}

function spelledOut(pattern: Pattern, limit: number): Step[][] | undefined {
  if (pattern.kind === 'one' || pattern.kind === 'anchor') return [[pattern]]
  if (pattern.kind === 'repeat') {
    const { body, min, max } = pattern
    if (max - min > 1) return body.kind === 'one' ? [[pattern]] : undefined
    const parts = Array.from({ length: min }, () => body)
    if (max > min) parts.push({ kind: 'choice', parts: [body, { kind: 'sequence', parts: [] }] })
    return spelledOut({ kind: 'sequence', parts }, limit)
  }
  let ways: Step[][] = pattern.kind === 'choice' ? [] : [[]]
  for (const part of pattern.parts) {
    const more = spelledOut(part, limit)
    if (!more) return undefined
    if (pattern.kind === 'choice') ways.push(...more)
    else if (more.length === 1) for (const way of ways) way.push(...more[0]!)
    else ways = ways.flatMap((start) => more.map((rest) => start.concat(rest)))
    if (ways.length > limit) return undefined
  }
  return ways
}
