import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import type TS from 'typescript'
import { check, settle } from '../check/check.js'
import type { Finding } from '../check/finding.js'
import { projectOf } from '../check/project.js'
import { twinsIn } from '../check/uses.js'
import { positionOf } from '../diagnostics.js'
import { loadCompiler } from '../load-compiler.js'
import type { Compiler } from '../syntax.js'
import { transformSource } from '../transform-source.js'
import { readPackage } from './app.js'
import { findConfig, readConfigs, type Config } from './config.js'
import { readText } from './files.js'
import type { Arguments } from './run.js'
import { count, exitCodeFor, printReport, shortPath, UsageError } from './terminal.js'
import type { Report, Terminal } from './terminal.js'
import { wrongPrisma } from './wrong-prisma.js'
import { wrongTypeScript } from './wrong-typescript.js'

/** Uses this package's own compiler, since TypeScript 7 has no checker that can be called. */
export function checkCommand({ project, json }: Arguments, terminal: Terminal): number {
  const ts = loadCompiler()
  const path = findConfig(ts, terminal, project)
  if (!path)
    throw new UsageError('There is no tsconfig.json here or above. Name one with --project.')
  const configs = readConfigs(ts, terminal, path).filter(({ fileNames }) => fileNames.length > 0)
  if (configs.length === 0) {
    throw new UsageError(`${shortPath(terminal, path)} includes no files, so nothing was checked.`)
  }

  const found: Finding[] = []
  const twins = new Set<string>()
  const texts = new Map<string, string>()
  for (const config of configs) {
    const program = createProgram(ts, config)
    const checked = projectOf(ts, program)
    const { files } = checked
    const broken = files.filter((file) => program.getSyntacticDiagnostics(file).length > 0)
    for (const { fileName, text } of files) texts.set(fileName, text)
    for (const twin of twinsIn(checked)) twins.add(twin)
    for (const { fileName, text } of broken)
      found.push(...transformSource(text, fileName).diagnostics)
    found.push(
      ...check(
        checked,
        files.filter((file) => !broken.includes(file)),
      ),
    )
  }

  const app = readPackage(ts, dirname(path))
  const extendsClient = [...texts.values()].some((text) => /\$extends\s*\(/.test(text))
  const mismatches = [wrongPrisma(ts, app, configs, { extendsClient }), wrongTypeScript(ts, app)]
  const findings = [...mismatches.filter((report) => !!report), ...settle(found, twins)]
  const textOf = ({ file }: Report): string => texts.get(file) ?? readText(file).text
  if (json) {
    const entries = findings.map((finding) => toJson(ts, terminal, finding, textOf(finding)))
    terminal.stdout.write(`${JSON.stringify(entries, null, 2)}\n`)
  } else {
    for (const finding of findings) printReport(terminal, terminal.stdout, finding, textOf(finding))
    if (findings.length > 0 || terminal.stderr.isTTY) {
      terminal.stderr.write(`${summaryOf(findings)} in ${count(texts.size, 'checked file')}.\n`)
    }
  }
  return exitCodeFor(findings)
}

function summaryOf(findings: readonly Report[]): string {
  const errors = findings.filter(({ severity }) => severity === 'error').length
  return `${count(errors, 'error')} and ${count(findings.length - errors, 'warning')}`
}

function toJson(ts: Compiler, terminal: Terminal, finding: Report, text: string): object {
  const { line, column, severity, code, message, hint } = finding
  const source = ts.createSourceMapSource(finding.file, text) as TS.SourceFile
  const { line: endLine, column: endColumn } = positionOf(source, finding.end)
  const file = shortPath(terminal, finding.file)
  return { file, line, column, endLine, endColumn, severity, code, message, hint }
}

/** The bundled compiler has its `lib` files in memory, under this path. */
const LIBRARY = '/node_modules/typescript/lib'

function createProgram(
  ts: Compiler,
  { fileNames, options, projectReferences }: Config,
): TS.Program {
  const load = createRequire(import.meta.url)
  const { createProjectSync } = load('@ts-morph/bootstrap') as typeof import('@ts-morph/bootstrap')
  const library = createProjectSync({ useInMemoryFileSystem: true }).getModuleResolutionHost()
  const host = Object.assign(ts.createCompilerHost(options), {
    getDefaultLibLocation: () => LIBRARY,
    getDefaultLibFileName: () => `${LIBRARY}/${ts.getDefaultLibFileName(options)}`,
    readFile: (path: string) =>
      (path.startsWith(`${LIBRARY}/lib.`) ? library : ts.sys).readFile(path),
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
    // As an editor does, so that referenced projects need not be built, and show their bodies.
    useSourceOfProjectReferenceRedirect: () => true,
  })
  return ts.createProgram({ rootNames: fileNames, options, projectReferences, host })
}
