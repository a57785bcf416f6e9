import type TS from 'typescript'
import { problemAt, toDiagnostic, type Diagnostic } from './diagnostics.js'
import { obstacleTo } from './emit/obstacles.js'
import { isTransformed } from './emit/support.js'
import { find, type Found } from './find/find.js'
import { lower, type Lowered } from './lower/lower.js'
import { displayName } from './naming.js'
import type { Compiler } from './syntax.js'

/** A function with its tree. */
export type Site = Found & Lowered

export interface Analysis {
  /** In source order, so an outer function comes before those inside it. */
  readonly sites: readonly Site[]
  readonly diagnostics: readonly Diagnostic[]
}

/**
 * Finds and lowers the functions of one file, whose nodes must have their `parent` set.
 * `file` is the path that trees and diagnostics name.
 */
export function analyze(ts: Compiler, source: TS.SourceFile, file: string): Analysis {
  if (source.isDeclarationFile || isTransformed(ts, source)) return { sites: [], diagnostics: [] }
  const { found, problems } = find(ts, source)
  const sites: Site[] = []
  for (const entry of found) {
    const lowered = lower(ts, entry.node, { file, name: displayName(ts, entry) })
    const obstacle = obstacleTo(ts, entry.node, lowered.captures)
    if (!obstacle) sites.push({ ...entry, ...lowered })
    if (!entry.strict) continue
    problems.push(...lowered.problems)
    if (obstacle) problems.push(problemAt(obstacle.node, obstacle.complaint))
  }
  // A nested function is lowered twice: with its outer function, and by itself.
  const distinct = new Map(problems.map((problem) => [`${problem.start} ${problem.code}`, problem]))
  const diagnostics = [...distinct.values()]
    .toSorted((a, b) => a.start - b.start)
    .map((problem) => toDiagnostic(problem, source, file))
  return { sites, diagnostics }
}
