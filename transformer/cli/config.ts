import { join, resolve } from 'node:path'
import type TS from 'typescript'
import type { Compiler } from '../syntax.js'
import { isFile } from './files.js'
import { shortPath, UsageError, type Terminal } from './terminal.js'

/** A tsconfig file with all that it inherits. */
export interface Config extends TS.ParsedCommandLine {
  readonly path: string
}

/** The file that `--project` names, or else the nearest one. */
export function findConfig(
  ts: Compiler,
  { cwd }: Terminal,
  project: string | undefined,
): string | undefined {
  if (project === undefined) {
    return ts.findConfigFile(cwd, isFile) ?? ts.findConfigFile(cwd, isFile, 'jsconfig.json')
  }
  const given = resolve(cwd, project)
  const path = [given, join(given, 'tsconfig.json')].find(isFile)
  if (path) return path
  throw new UsageError(`${project} is neither a tsconfig file nor a folder with a tsconfig.json.`)
}

/** A configuration and those that it references, at any depth. */
export function readConfigs(ts: Compiler, terminal: Terminal, first: string): Config[] {
  const configs: Config[] = []
  const paths = new Set([resolve(first)])
  for (const path of paths) {
    const config = readConfig(ts, terminal, path)
    configs.push(config)
    for (const reference of config.projectReferences ?? []) {
      paths.add(resolve(ts.resolveProjectReferencePath(reference)))
    }
  }
  return configs
}

// An unknown option is no obstacle: the user's TypeScript may be newer than this one.
const UNREADABLE = new Set([5083, 5092, 6053, 18_000])
const isSyntaxError = (code: number): boolean => code < 2000

function readConfig(ts: Compiler, terminal: Terminal, path: string): Config {
  const errors: TS.Diagnostic[] = []
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: errors.push.bind(errors) }
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host)
  if (parsed) errors.push(...ts.getConfigFileParsingDiagnostics(parsed))
  const error = errors.find(({ code }) => isSyntaxError(code) || UNREADABLE.has(code))
  if (parsed && !error) return { ...parsed, path }

  const at = error?.file?.getLineAndCharacterOfPosition(error.start ?? 0)
  const file = shortPath(terminal, error?.file?.fileName ?? path)
  const place = at ? `${file}:${at.line + 1}:${at.character + 1}` : file
  const reason = ts.flattenDiagnosticMessageText(error?.messageText, ' ')
  throw new UsageError(`${place} cannot be read: ${reason}`)
}
