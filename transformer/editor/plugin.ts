import type TS from 'typescript'
import { DIAGNOSTIC_NUMBER } from '../diagnostics.js'
import { check, settle } from '../check/check.js'
import type { Finding } from '../check/finding.js'
import { analysisOf, projectOf } from '../check/project.js'
import { twinsIn } from '../check/uses.js'
import type { Compiler } from '../syntax.js'

/**
 * The language-service plugin, which shows in the editor what `expressionify check` prints.
 *
 * @example
 * { "compilerOptions": { "plugins": [{ "name": "prisma-expressionify/transformer" }] } }
 */
export default function plugin({
  typescript: ts,
}: {
  typescript: Compiler
}): TS.server.PluginModule {
  return { create: (info) => decorate(ts, info) }
}

function decorate(ts: Compiler, info: TS.server.PluginCreateInfo): TS.LanguageService {
  const service = info.languageService
  const findingsIn = (fileName: string): Finding[] => {
    try {
      const program = service.getProgram()
      const file = program?.getSourceFile(fileName)
      return program && file ? findingsOf(ts, program, file) : []
    } catch (error) {
      if (error instanceof ts.OperationCanceledException) throw error
      // A failure here must not take TypeScript's own diagnostics with it.
      info.project.projectService.logger.info(`prisma-expressionify: ${(error as Error).stack}`)
      return []
    }
  }

  return {
    ...service,
    getSemanticDiagnostics: (fileName) => [
      ...service.getSemanticDiagnostics(fileName),
      ...findingsIn(fileName).map((finding) =>
        toEditorDiagnostic(ts, service.getProgram()?.getSourceFile(fileName), finding),
      ),
    ],
    // An editor asks for fixes only for the numbers on this list.
    getSupportedCodeFixes: (fileName) => [
      ...service.getSupportedCodeFixes(fileName),
      String(DIAGNOSTIC_NUMBER),
    ],
    getCodeFixesAtPosition(fileName, start, end, codes, format, preferences) {
      const fixes = service.getCodeFixesAtPosition(fileName, start, end, codes, format, preferences)
      if (!codes.includes(DIAGNOSTIC_NUMBER)) return fixes
      const here = findingsIn(fileName).filter((each) => each.start <= end && start <= each.end)
      return [...fixes, ...here.flatMap(toCodeFix)]
    },
  }
}

const wholePrograms = new WeakMap<TS.Program, Finding[]>()

function findingsOf(ts: Compiler, program: TS.Program, file: TS.SourceFile): Finding[] {
  const project = projectOf(ts, program)
  if (!project.files.includes(file)) return []
  const run = (files: readonly TS.SourceFile[]): Finding[] => {
    const findings = check(project, files)
    return settle(findings, findings.some((each) => each.untagged) ? twinsIn(project) : new Set())
  }
  // What a helper is given depends on its callers. Any other file can be judged by itself.
  const hasHelpers = analysisOf(project, file).sites.some(({ strict }) => strict)
  if (hasHelpers && !wholePrograms.has(program)) wholePrograms.set(program, run(project.files))
  const findings = (hasHelpers && wholePrograms.get(program)) || run([file])
  return findings.filter((finding) => finding.file === file.fileName)
}

function toEditorDiagnostic(
  ts: Compiler,
  file: TS.SourceFile | undefined,
  { code, severity, message, hint, start, end }: Finding,
): TS.Diagnostic {
  return {
    file,
    start,
    length: end - start,
    category: severity === 'error' ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
    code: DIAGNOSTIC_NUMBER,
    source: 'prisma-expressionify',
    messageText: `${code}: ${message} ${hint}`,
  }
}

function toCodeFix({ fix }: Finding): TS.CodeFixAction[] {
  if (!fix) return []
  const change = { span: { start: fix.start, length: fix.end - fix.start }, newText: fix.text }
  const changes = [{ fileName: fix.file, textChanges: [change] }]
  return [{ fixName: 'expressionify-tag', description: fix.title, changes }]
}
