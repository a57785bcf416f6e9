import type TS from 'typescript'
import type { Site } from '../analyze.js'
import { parametersOf, walk, type FunctionLike } from '../syntax.js'
import { analysisOf, packageFunction, type Project } from './project.js'
import { functionsOf } from './sources.js'
import { shapeAt, shapeOf, type Shape } from './types.js'
import type { Purpose, Use } from './uses.js'

/** A tagged function that nothing in the project translates, as in a library of rules. */
export interface Unused {
  readonly fn: FunctionLike
  /** What it is evidently for, with the row as its first parameter. */
  readonly purpose: Purpose | undefined
}

export function unusedHelpers(
  project: Project,
  files: readonly TS.SourceFile[],
  uses: readonly Use[],
): Unused[] {
  const { ts } = project
  const sites = files.flatMap((file) => analysisOf(project, file).sites)
  const helpers = sites.filter((site) => isHelper(project, site))
  const used = new Set(uses.map(({ fn }) => fn))
  for (const caller of new Set([...helpers.map(({ node }) => node), ...used])) {
    walk(caller, (node) => {
      if (!ts.isCallExpression(node) || packageFunction(project, node)) return
      for (const value of [node.expression, ...node.arguments]) {
        for (const fn of functionsOf(project, value)) if (fn !== caller) used.add(fn)
      }
    })
  }
  return helpers
    .filter(({ node }) => !used.has(node))
    .map(({ node }) => ({ fn: node, purpose: purposeOf(project, node) }))
}

/** Whether the user asked for a tree. One under a `where` key may be another library's callback. */
function isHelper(project: Project, { node, reason, strict }: Site): boolean {
  if (reason !== 'returned') return strict
  const { sites } = analysisOf(project, node.getSourceFile())
  return sites.some(
    (outer) => outer.strict && outer.node.pos < node.pos && node.end <= outer.node.end,
  )
}

function purposeOf(project: Project, fn: FunctionLike): Purpose | undefined {
  const [first, ...others] = parametersOf(project.ts, fn).map((each) => shapeAt(project, each))
  const result = resultOf(project, fn)
  // In `canRead(viewer, post)` either could be the row.
  const startsWithRow = first === 'record' && !others.includes('record')
  if (result === 'boolean') return startsWithRow || others.length === 0 ? 'query' : undefined
  // Something that returns a function or a list may be a factory, whose parameters are plain.
  return startsWithRow && result !== 'other' && result !== 'record' ? 'projection' : undefined
}

function resultOf(project: Project, fn: FunctionLike): Shape {
  const type = project.checker.getSignatureFromDeclaration(fn)?.getReturnType()
  return type ? shapeOf(project, type) : 'other'
}
