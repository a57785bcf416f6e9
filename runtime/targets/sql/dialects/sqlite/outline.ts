import type { Pattern } from '../../../../ir/pattern/parse.js'
import { bind, sql } from '../../fragment.js'
import type { Search } from '../dialect.js'
import { globOf } from './glob.js'

/** Of a longer outline only the start is used. */
const MAX_STEPS = 24
/** A longer class stands as any character. */
const MAX_CLASS = 100

/**
 * A GLOB that every match passes, so that only those texts need the slow search:
 *
 *     /^[A-Z]\w+ (elm|oak)$/   has the outline   [A-Z][0-9A-Z_a-z]* *
 */
export function outlineSearch(pattern: Pattern): Search | undefined {
  const parts = pattern.kind === 'sequence' ? pattern.parts : [pattern]
  const edge = (part: Pattern | undefined, at: string): string[] =>
    part?.kind === 'anchor' && part.at === at ? [] : ['*']
  const steps = [...edge(parts[0], 'start'), ...stepsOf(pattern), ...edge(parts.at(-1), 'end')]
  const first = steps.length > MAX_STEPS ? [...steps.slice(0, MAX_STEPS), '*'] : steps
  if (first.every((step) => step === '*' || step === '?')) return undefined
  const glob = first.filter((step, at) => step !== '*' || first[at - 1] !== '*').join('')
  return (_, text) => sql`${text} GLOB ${bind(glob)}`
}

function stepsOf(pattern: Pattern): string[] {
  switch (pattern.kind) {
    case 'one': {
      const glob = globOf(pattern.of)
      return [glob && glob.length <= MAX_CLASS ? glob : '?']
    }
    case 'anchor':
      return []
    case 'sequence':
      return pattern.parts.flatMap(stepsOf)
    case 'choice':
      return ['*']
    case 'repeat':
      return pattern.min > 0 ? [...stepsOf(pattern.body), '*'] : ['*']
  }
}
