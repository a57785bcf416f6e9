import type TS from 'typescript'
import { TREE_VERSION, type FunctionNode, type Span, type Tree } from '../../runtime/ir/tree.js'
import { positionOf, type Problem } from '../diagnostics.js'
import type { Compiler, FunctionLike } from '../syntax.js'
import type { Capture, Context } from './context.js'
import { lowerFunction } from './function.js'

export interface Lowered {
  readonly tree: Tree
  /** In the order of their slots. */
  readonly captures: readonly Capture[]
  readonly problems: readonly Problem[]
}

/**
 * Turns one function into its tree, from syntax alone. If anything in it cannot be lowered, the
 * whole body becomes one `unsupported` node that tells of the first problem.
 */
export function lower(
  ts: Compiler,
  root: FunctionLike,
  { file, name }: { readonly file: string; readonly name: string | undefined },
): Lowered {
  const source = root.getSourceFile()
  const start = root.getStart(source)
  const text = source.text.slice(start, root.end)
  const offsetOf = offsetsIn(text, start)
  const context: Context = {
    ts,
    root,
    spanOf: (node: TS.Node): Span => [offsetOf(node.getStart(source)), offsetOf(node.end)],
    captures: new Map(),
    problems: [],
    scopes: [],
    receiver: undefined,
    version: TREE_VERSION,
    localCount: 0,
    depth: 0,
  }
  const lowered = lowerFunction(context, root)
  const problems = context.problems.toSorted((a, b) => a.start - b.start)
  const [problem] = problems
  const captures = problem ? [] : [...context.captures.values()]
  const tree: Tree = {
    version: problem ? TREE_VERSION : context.version,
    ...(name !== undefined && { name }),
    file,
    ...positionOf(source, start),
    source: text.replace(/\r\n?/g, '\n'),
    captures: captures.map((capture) => capture.name),
    root: problem ? refusal(lowered.at, problem, offsetOf) : lowered,
  }
  return { tree, captures, problems }
}

function refusal(at: Span, problem: Problem, offsetOf: (position: number) => number): FunctionNode {
  const { start, end, ...complaint } = problem
  const body = { kind: 'unsupported', at: [offsetOf(start), offsetOf(end)], ...complaint } as const
  return { kind: 'function', at, params: [], body }
}

/** Maps a position in the file to an offset in the function's text with `\n` line ends. */
function offsetsIn(text: string, start: number): (position: number) => number {
  if (!text.includes('\r\n')) return (position) => position - start
  const offsets = new Uint32Array(text.length + 1)
  for (let index = 0, offset = 0; index < text.length; index++) {
    if (text[index] !== '\r' || text[index + 1] !== '\n') offset++
    offsets[index + 1] = offset
  }
  return (position) => offsets[position - start] ?? 0
}
