import { existsSync, readdirSync, realpathSync, renameSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { loadCompiler } from '../load-compiler.js'
import { findConfig, readConfigs } from './config.js'
import { rewrite } from './emitted/rewrite.js'
import { draftOf, isFile, replaceFiles } from './files.js'
import type { Arguments } from './run.js'
import { count, EXIT, exitCodeFor, printReport, UsageError, type Terminal } from './terminal.js'

const SCRIPT = /\.(?:[cm]?js|jsx)$/
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const

export async function transform(
  { paths, project }: Arguments,
  terminal: Terminal,
): Promise<number> {
  const ts = loadCompiler()
  const files = new Set(paths.flatMap((path) => scriptsAt(terminal, path)))
  const config = findConfig(ts, terminal, project)
  let sources: string[] | undefined
  const listSources = (): string[] =>
    (sources ??= config ? readConfigs(ts, terminal, config).flatMap((each) => each.fileNames) : [])

  // A handler runs only between two files, so a signal never cuts one short.
  let interrupted: number | undefined
  const interrupt = (signal: keyof typeof SIGNALS): void => void (interrupted = SIGNALS[signal])
  for (const signal of Object.keys(SIGNALS)) process.on(signal, interrupt)
  let exitCode: number = EXIT.ok
  const total = { functions: 0, files: 0, done: 0 }
  try {
    for (const path of files) {
      await setImmediate()
      if (interrupted) return interrupted
      const { reports, writes, functions, wasDone } = rewrite(ts, path, listSources)
      for (const { text, ...report } of reports)
        printReport(terminal, terminal.stderr, report, text)
      exitCode = Math.max(exitCode, exitCodeFor(reports))
      finishEarlierRun(path, wasDone)
      replaceFiles(writes)
      total.functions += functions
      total.files += Number(functions > 0)
      total.done += Number(wasDone)
    }
  } finally {
    for (const signal of Object.keys(SIGNALS)) process.off(signal, interrupt)
  }
  const done = total.done > 0 ? ` ${count(total.done, 'file')} needed nothing more.` : ''
  terminal.stdout.write(
    `Gave trees to ${count(total.functions, 'function')} in ${count(total.files, 'file')}.${done}\n`,
  )
  return exitCode
}

/** A run that was killed leaves drafts. That of the map is due if the code was replaced. */
function finishEarlierRun(path: string, wasDone: boolean): void {
  const map = `${path}.map`
  if (wasDone && isFile(draftOf(map))) renameSync(draftOf(map), map)
  for (const draft of [draftOf(path), draftOf(map)]) if (isFile(draft)) rmSync(draft)
}

function scriptsAt({ cwd }: Terminal, name: string): string[] {
  const given = resolve(cwd, name)
  if (!existsSync(given)) throw new UsageError(`${name} does not exist. Run tsc first.`)
  const path = realpathSync(given)
  const scripts = isFile(path) ? [path].filter((file) => SCRIPT.test(file)) : scriptsIn(path)
  if (scripts.length > 0) return scripts
  throw new UsageError(`${name} holds no JavaScript. Name the folder to which tsc writes.`)
}

// Links are not followed, since they may lead out of the build's output.
function scriptsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (entry.isDirectory())
      return /^(?:node_modules|\.git)$/.test(entry.name) ? [] : scriptsIn(path)
    return entry.isFile() && SCRIPT.test(path) ? [path] : []
  })
}
