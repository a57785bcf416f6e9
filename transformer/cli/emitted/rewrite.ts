import type TS from 'typescript'
import { analyze, type Site } from '../../analyze.js'
import { positionOf, type Diagnostic } from '../../diagnostics.js'
import { obstacleTo } from '../../emit/obstacles.js'
import { plan } from '../../emit/plan.js'
import { isTransformed } from '../../emit/support.js'
import { applyToText } from '../../emit/text.js'
import { mayNeedTransform } from '../../find/prefilter.js'
import { lower } from '../../lower/lower.js'
import { displayName } from '../../naming.js'
import { projectPath } from '../../project-path.js'
import type { Compiler, FunctionLike } from '../../syntax.js'
import { transformSource } from '../../transform-source.js'
import { readText } from '../files.js'
import { exitCodeFor, type Report } from '../terminal.js'
import { TAGS_REMOVED, STALE_OUTPUT, UNREACHABLE, type EmittedComplaint } from './complaints.js'
import { originalOf } from './original.js'
import { functionsIn, pairFunctions } from './pair.js'
import { emittedCaptures } from './slots.js'
import { readMap, updatedMap, withInlineMap, type LinkedMap } from './source-map.js'

/** What is to become of one emitted file. */
export interface Rewrite {
  /** Each with the text of the file that it is about. */
  readonly reports: readonly (Report & { readonly text: string })[]
  /** The code first, and then its map. */
  readonly writes: readonly (readonly [path: string, content: Buffer])[]
  readonly functions: number
  readonly wasDone: boolean
}

interface Choice extends Pick<Rewrite, 'reports'> {
  readonly sites: readonly Site[]
}

const NOTHING: Rewrite = { reports: [], writes: [], functions: 0, wasDone: false }

export function rewrite(ts: Compiler, path: string, listSources: () => readonly string[]): Rewrite {
  const { text, encode } = readText(path)
  const linked = readMap(path, text)
  const original = originalOf(ts, path, linked, listSources)
  if (!mayNeedTransform(text) && !mayNeedTransform(original?.text ?? '')) return NOTHING
  const emitted = parse(ts, path, text)
  if (isTransformed(ts, emitted)) return { ...NOTHING, wasDone: true }

  const source = original && parse(ts, original.path, original.text)
  const { sites, reports } = chooseSites(ts, emitted, source, linked)
  // A file with errors stays as it is, so that the next run reports them again.
  if (exitCodeFor(reports)) return { ...NOTHING, reports }
  const edits = plan(ts, emitted, sites, { esm: ts.isExternalModule(emitted) })
  if (edits.length === 0) return { ...NOTHING, reports }

  const edited = applyToText(ts, emitted, edits)
  const code = edited.toString()
  const map = linked && updatedMap(linked, edited)
  const writes: Rewrite['writes'] =
    map && linked.path
      ? [
          [path, encode(code)],
          [linked.path, Buffer.from(map)],
        ]
      : [[path, encode(map ? withInlineMap(code, map) : code)]]
  return { reports, writes, functions: sites.length, wasDone: false }
}

function parse(ts: Compiler, path: string, text: string): TS.SourceFile {
  const jsDocParsingMode = ts.JSDocParsingMode.ParseNone
  return ts.createSourceFile(
    path,
    text,
    { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode },
    true,
  )
}

/** The source decides which functions get trees if a map leads there, and else the emitted code. */
function chooseSites(
  ts: Compiler,
  emitted: TS.SourceFile,
  source: TS.SourceFile | undefined,
  linked: LinkedMap | undefined,
): Choice {
  if (!source) return fromEmitted(ts, emitted)
  const { sites, diagnostics } = analyze(ts, source, projectPath(source.fileName))
  if (!linked) {
    const choice = fromEmitted(ts, emitted)
    const lost = withLostTag(ts, sites, emitted, choice.sites)
    return lost ? { sites: [], reports: [reportAt(lost.node, TAGS_REMOVED)] } : choice
  }
  const reports = reportsOf(source, diagnostics)
  if (exitCodeFor(reports)) return { sites: [], reports }

  const pairs = pairFunctions(ts, source, emitted, linked.map)
  const moved: Site[] = []
  for (const site of sites) {
    const fn = pairs.get(site.node)
    if (!fn) return { sites: [], reports: [reportAt(site.node, STALE_OUTPUT)] }
    const counterpart = moveTo(ts, site, fn)
    if (!obstacleTo(ts, fn, counterpart.captures)) moved.push(counterpart)
    else if (site.strict) return { sites: [], reports: [reportAt(site.node, UNREACHABLE)] }
  }
  return { sites: moved.toSorted((a, b) => a.node.pos - b.node.pos), reports }
}

function fromEmitted(ts: Compiler, emitted: TS.SourceFile): Choice {
  const { fileName, text, parseDiagnostics } = emitted as TS.SourceFile & { parseDiagnostics?: [] }
  const { sites, diagnostics } = parseDiagnostics?.length
    ? { sites: [], diagnostics: transformSource(text, fileName).diagnostics }
    : analyze(ts, emitted, projectPath(fileName))
  return { sites, reports: reportsOf(emitted, diagnostics) }
}

/** A function of the source as the site of its emitted counterpart. */
function moveTo(ts: Compiler, site: Site, node: FunctionLike): Site {
  const file = projectPath(node.getSourceFile().fileName)
  const own = lower(ts, node, { file, name: site.tree.name })
  const captures = site.problems.length > 0 ? [] : emittedCaptures(site, own)
  // For an old target the compiler rewrites syntax such as `?.`, and the tree follows the result.
  return captures ? { ...site, node, captures } : { ...site, ...own, node }
}

/** A tagged function of the source whose namesake in the emitted code has no tag. */
function withLostTag(
  ts: Compiler,
  sourceSites: readonly Site[],
  emitted: TS.SourceFile,
  emittedSites: readonly Site[],
): Site | undefined {
  const tagged = sourceSites.filter(({ reason }) => reason === 'tag')
  if (tagged.length === 0) return undefined
  const nameOf = (node: FunctionLike): string | undefined =>
    displayName(ts, { node, reason: 'tag', strict: true })?.replace(/^default_\d+$/, 'default')
  const present = new Set(functionsIn(ts, emitted).map(nameOf))
  const kept = new Set(emittedSites.map(({ node }) => nameOf(node)))
  return tagged.find(({ tree: { name } }) => present.has(name) && !kept.has(name))
}

function reportsOf(file: TS.SourceFile, diagnostics: readonly Diagnostic[]): Rewrite['reports'] {
  return diagnostics.map((diagnostic) => ({ ...diagnostic, file: file.fileName, text: file.text }))
}

function reportAt(fn: FunctionLike, complaint: EmittedComplaint): Rewrite['reports'][number] {
  const source = fn.getSourceFile()
  const { fileName: file, text } = source
  const node = fn.name ?? fn
  const start = node.getStart()
  const severity = 'error'
  return { ...complaint, severity, file, text, start, end: node.end, ...positionOf(source, start) }
}
