import { resolve, sep } from 'node:path'
import type { Compiler } from '../../syntax.js'
import { isFile } from '../files.js'
import { sourcePathOf, type LinkedMap } from './source-map.js'

/** The source that a file was compiled from. */
export interface Original {
  readonly path: string
  readonly text: string
}

/** Asks the source map, and else looks among the project's files for the most similar path. */
export function originalOf(
  ts: Compiler,
  emitted: string,
  linked: LinkedMap | undefined,
  listSources: () => readonly string[],
): Original | undefined {
  const mapped = linked && sourcePathOf(emitted, linked)
  if (linked && !mapped) return undefined
  // `sourceRoot` tells a debugger where the sources will be, which need not be where they are.
  const isElsewhere = !mapped || (Boolean(linked.map.sourceRoot) && !isFile(mapped))
  const path = isElsewhere ? mostSimilar(emitted, listSources()) : mapped
  if (!path || path === emitted) return undefined
  const inlined = linked?.map.sourcesContent?.[0]?.replace(/^\uFEFF/, '')
  const text = inlined ?? ts.sys.readFile(path)
  return text === undefined ? undefined : { path, text }
}

function mostSimilar(emitted: string, sources: readonly string[]): string | undefined {
  const partsOf = (path: string): string[] =>
    resolve(path)
      .replace(/\.[cm]?[jt]sx?$/, '')
      .split(sep)
      .toReversed()
  const wanted = partsOf(emitted)
  const candidates = sources
    .filter((path) => path.includes(`${wanted[0]}.`))
    .map((path) => {
      const parts = partsOf(path)
      const differs = parts.findIndex((part, index) => part !== wanted[index])
      return { path, shared: differs < 0 ? parts.length : differs, depth: parts.length }
    })
    .filter(({ shared }) => shared > 0)
  return candidates.toSorted((a, b) => b.shared - a.shared || a.depth - b.depth)[0]?.path
}
