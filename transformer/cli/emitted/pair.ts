import { traceSegment, TraceMap, type EncodedSourceMap } from '@jridgewell/trace-mapping'
import type TS from 'typescript'
import { isFunctionLike, walk, type Compiler, type FunctionLike } from '../../syntax.js'

/** For each function of the source, the function that the compiler made of it. */
export function pairFunctions(
  ts: Compiler,
  original: TS.SourceFile,
  emitted: TS.SourceFile,
  map: EncodedSourceMap,
): Map<FunctionLike, FunctionLike> {
  const trace = new TraceMap(map)
  const lines = original.getLineStarts()
  const originals = functionsIn(ts, original).map((fn) => ({ fn, start: fn.getStart() }))
  const pairs = new Map<FunctionLike, FunctionLike>()
  for (const fn of functionsIn(ts, emitted)) {
    const { line, character } = emitted.getLineAndCharacterOfPosition(fn.getStart())
    const [column, , sourceLine, sourceColumn] = traceSegment(trace, line, character) ?? []
    // The compiler's own helpers have no segment that starts where they do.
    if (column !== character || sourceLine === undefined || sourceColumn === undefined) continue
    const position = (lines[sourceLine] ?? Infinity) + sourceColumn
    // Not always the very start: `export` and decorators may be gone.
    const source = originals.findLast(({ start }) => start <= position)?.fn
    if (source && position < source.body.pos && !pairs.has(source)) pairs.set(source, fn)
  }
  return pairs
}

export function functionsIn(ts: Compiler, file: TS.SourceFile): FunctionLike[] {
  const functions: FunctionLike[] = []
  walk(file, (node) => {
    if (isFunctionLike(ts, node)) functions.push(node)
  })
  return functions
}
