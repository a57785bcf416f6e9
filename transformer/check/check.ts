import type TS from 'typescript'
import { toDiagnostic } from '../diagnostics.js'
import { parametersOf, unwrap } from '../syntax.js'
import { identityComparison, notTransformed, untaggedCall, type Finding } from './finding.js'
import { spellingFix } from './fixes.js'
import { analysisOf, hasTree, type Project } from './project.js'
import { followRow, PART, ROW, type Flow, type Start } from './row-flow.js'
import { shapeAt } from './types.js'
import { unusedHelpers } from './unused.js'
import { usesIn, type Purpose, type Use } from './uses.js'

/**
 * The mistakes that the queries and helpers of some files lead to, in whichever file they lie.
 * It reports only what the source makes certain, and leaves the rest to the query.
 * Pass the result through `settle`.
 */
export function check(project: Project, files: readonly TS.SourceFile[]): Finding[] {
  const { ts } = project
  const uses = files.flatMap((file) => usesIn(project, file))
  const unused = unusedHelpers(project, files, uses)
  const follow = (purpose: Purpose): Flow =>
    followRow(
      project,
      [...uses, ...unused]
        .filter((each) => each.purpose === purpose && hasTree(project, each.fn))
        .map(({ fn }): Start => [fn, [ROW]]),
    )
  const queries = follow('query')
  // A projection may give a field to any function. Only a whole row hides which fields it needs.
  const projections = follow('projection').handovers.filter(({ level }) => level === ROW)

  // Whichever parameter is the row, `a.createdAt === b.createdAt` cannot be meant.
  const unclear = unused
    .filter(({ purpose }) => purpose === undefined)
    .map(({ fn }): Start => [fn, parametersOf(ts, fn).map(() => PART)])
  const ofFields = followRow(project, unclear).equalities.filter(({ left, right }) =>
    [left, right].some((side) => ts.isPropertyAccessExpression(unwrap(ts, side))),
  )

  return [
    ...files.flatMap((file) => buildDiagnostics(project, file)),
    ...uses.flatMap((use) => checkUse(project, use)),
    ...[...queries.handovers, ...projections].flatMap(({ at, fn }) => untaggedCall(ts, at, fn)),
    ...[...queries.equalities, ...ofFields].flatMap((node) => checkEquality(project, node)),
  ]
}

/** Drops repeats and the findings about functions that have a twin, and sorts the rest. */
export function settle(findings: readonly Finding[], twins: ReadonlySet<string>): Finding[] {
  const distinct = new Map(
    findings
      .filter(({ untagged }) => !untagged || !twins.has(untagged))
      .map((each) => [`${each.file} ${each.start} ${each.code} ${each.untagged}`, each]),
  )
  return [...distinct.values()].toSorted((a, b) =>
    a.file === b.file ? a.start - b.start : a.file < b.file ? -1 : 1,
  )
}

function buildDiagnostics(project: Project, source: TS.SourceFile): Finding[] {
  return analysisOf(project, source).diagnostics.map((diagnostic) => ({
    ...diagnostic,
    file: source.fileName,
    fix: spellingFix(source, diagnostic),
  }))
}

function checkUse(project: Project, { at, fn, purpose }: Use): Finding[] {
  if (purpose === 'memory') return []
  if (!hasTree(project, fn)) return notTransformed(project.ts, at, fn)
  // The build lets these pass, since it cannot tell this query from another library's.
  const source = fn.getSourceFile()
  const site = analysisOf(project, source).sites.find(({ node }) => node === fn)
  if (!site || site.strict) return []
  return site.problems.map((problem) => toDiagnostic(problem, source, source.fileName))
}

function checkEquality(project: Project, node: TS.BinaryExpression): Finding[] {
  const shape = shapeAt(project, node.left)
  const isObject = shape === 'date' || shape === 'decimal'
  return isObject && shapeAt(project, node.right) === shape ? identityComparison(node, shape) : []
}
