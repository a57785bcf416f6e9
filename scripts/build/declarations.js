import { join } from 'node:path'
import ts from 'typescript'
import { root } from '../fresh.js'
import { fromRoot, sourcesIn } from './sources.js'

/** A declaration file for each source file, in both builds. */
export function declarations(folders) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
  const program = ts.createProgram(
    folders.flatMap(sourcesIn).map((file) => join(root, file)),
    {
      ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
      declaration: true,
      emitDeclarationOnly: true,
      noCheck: true,
      noEmit: false,
      rootDir: root,
      stripInternal: true,
    },
  )
  const files = []
  const { diagnostics } = program.emit(undefined, (path, text) => {
    files.push([`dist/esm/${fromRoot(path)}`, text], [`dist/cjs/${fromRoot(path)}`, text])
  })
  if (diagnostics.length) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
  }
  return files
}
