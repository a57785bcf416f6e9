import { dirname, resolve } from 'node:path'
import remapping from '@jridgewell/remapping'
import type { EncodedSourceMap } from '@jridgewell/trace-mapping'
import type MagicString from 'magic-string'
import { isFile, readText } from '../files.js'
import { UsageError } from '../terminal.js'

const COMMENT = /^\/\/[#@] sourceMappingURL=(\S.*?)\s*$(?![^]*\S)/m
const INLINE = /^data:application\/json[^,]*;base64,/

/** The source map of an emitted file. */
export interface LinkedMap {
  readonly map: EncodedSourceMap
  /** Undefined for a map inside the code. */
  readonly path: string | undefined
}

export function readMap(path: string, code: string): LinkedMap | undefined {
  const url = COMMENT.exec(code)?.[1]
  const beside = `${path}.map`
  const isInline = url !== undefined && INLINE.test(url)
  // Without the comment, a map is left over from a build with other options.
  if (url === undefined || (!isInline && !isFile(beside))) return undefined
  const json = isInline
    ? Buffer.from(url.replace(INLINE, ''), 'base64').toString()
    : readText(beside).text
  const map = parseMap(json)
  if (map) return { map, path: isInline ? undefined : beside }
  throw new UsageError(
    `The source map of ${path} is damaged. Build again, and repeat this command.`,
  )
}

function parseMap(json: string): EncodedSourceMap | undefined {
  try {
    const map = JSON.parse(json) as EncodedSourceMap
    return typeof map.mappings === 'string' && Array.isArray(map.sources) ? map : undefined
  } catch {
    return undefined
  }
}

/** Where the map says that the one source of a file is. */
export function sourcePathOf(path: string, { map }: LinkedMap): string | undefined {
  const [source, ...others] = map.sources
  if (!source || others.length > 0) return undefined
  return resolve(dirname(path), map.sourceRoot ?? '', source)
}

/** The JSON of a map that leads from the edited code to the same places as before. */
export function updatedMap({ map }: LinkedMap, edited: MagicString): string {
  const step = edited.generateDecodedMap({ source: 'emitted', hires: 'boundary' })
  // Without its root, so that the paths stay as they are written.
  const earlier = { ...map, sourceRoot: undefined }
  const { sources, names, mappings, sourcesContent } = remapping(
    [{ ...step, version: 3 }, earlier],
    () => null,
  )
  return JSON.stringify({
    ...map,
    sources,
    names,
    mappings,
    ...(map.sourcesContent && { sourcesContent }),
  })
}

export function withInlineMap(code: string, json: string): string {
  const url = `data:application/json;base64,${Buffer.from(json).toString('base64')}`
  return code.replace(COMMENT, (comment, old: string) => comment.replace(old, url))
}
