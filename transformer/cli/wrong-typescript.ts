import type TS from 'typescript'
import { positionOf } from '../diagnostics.js'
import type { Compiler } from '../syntax.js'
import { installer, versionOf, type App } from './app.js'
import type { Report } from './terminal.js'

export const WRONG_TYPESCRIPT = 'wrong-typescript'

/** The major version of ts-patch for a TypeScript under which `tspc` can run the transformer. */
export function patchFor(typescript: string): string | undefined {
  return /^6\b/.test(typescript) ? '4' : /^5\.9\b/.test(typescript) ? '3' : undefined
}

/**
 * Says why a project's ts-patch cannot work with its TypeScript. Under TypeScript 7, `tspc` crashes
 * before it loads a transformer, so only the commands of this package can tell the user.
 */
export function wrongTypeScript(ts: Compiler, app: App | undefined): Report | undefined {
  const use = app && /\b(?:tspc|ts-patch)\b/.exec(app.scripts)?.[0]
  if (!app || !(use || app.dependencies['ts-patch'])) return undefined
  const complaint = complaintAbout(app)
  if (!complaint) return undefined

  const word = use ?? 'ts-patch'
  const start = Math.max(0, app.text.indexOf(word, use ? app.text.indexOf('"scripts"') : 0))
  const source = ts.createSourceMapSource(app.path, app.text) as TS.SourceFile
  return {
    ...complaint,
    code: WRONG_TYPESCRIPT,
    // A package that no script runs may be a leftover.
    severity: use ? 'error' : 'warning',
    file: app.path,
    start,
    end: start + word.length,
    ...positionOf(source, start),
  }
}

function complaintAbout(app: App): Pick<Report, 'message' | 'hint'> | undefined {
  const typescript = versionOf(app, 'typescript')
  const needed = patchFor(typescript)
  if (typescript && !needed) {
    return {
      message: `tspc can run the transformer with TypeScript 6 or 5.9, and this project has ${typescript}.`,
      hint: `Run \`${installer(app)} typescript@6 ts-patch@4\`. Or keep your compiler, remove ts-patch, and build with \`tsc && expressionify transform dist\`.`,
    }
  }
  const patch = versionOf(app, 'ts-patch')
  if (needed !== '3' || !(parseInt(patch) > 3)) return undefined
  return {
    message: `ts-patch ${patch} does not work with TypeScript ${typescript}.`,
    hint: `Run \`${installer(app)} ts-patch@3\`.`,
  }
}
