import { realpathSync } from 'node:fs'
import { dirname } from 'node:path'
import { loadCompiler } from '../load-compiler.js'
import { readPackage } from './app.js'
import { withBunEntry } from './bun-entry.js'
import { findConfig, readConfigs, type Config } from './config.js'
import { isFile, readText, replaceFiles } from './files.js'
import { withNestEntry } from './nest-entry.js'
import { withPluginEntry } from './plugin-entry.js'
import type { Arguments } from './run.js'
import { stackIn } from './stack.js'
import { stepsFor } from './steps.js'
import { EXIT, paint, printReport, shortPath, UsageError, type Terminal } from './terminal.js'
import { wrongPrisma } from './wrong-prisma.js'
import { wrongTypeScript } from './wrong-typescript.js'

export function init({ project }: Arguments, terminal: Terminal): number {
  const { cwd, stdout } = terminal
  const ts = loadCompiler()
  const path = findConfig(ts, terminal, project)
  const app = readPackage(ts, project !== undefined && path ? dirname(path) : cwd)
  const stack = stackIn(app ? dirname(app.path) : cwd, app)
  if (!path && !app && !stack.deno) {
    throw new UsageError(
      "There is no tsconfig.json or package.json here or above, and no deno.json here. Run this in your project's folder.",
    )
  }
  const configs = path ? readConfigs(ts, terminal, path) : []

  // Every edit is worked out before any is written, so that a failure changes nothing.
  const edits = configsToEdit(configs).map(({ path: file, options: { plugins } }) =>
    editOf(terminal, file, (text, name) =>
      withPluginEntry(text, Array.isArray(plugins) ? plugins : [], name),
    ),
  )
  if (stack.nest) edits.push(editOf(terminal, stack.nest, withNestEntry))
  if (stack.bun) edits.push(editOf(terminal, stack.bun, withBunEntry))
  replaceFiles(
    edits.flatMap(({ target, content }) => (content ? [[target, content] as const] : [])),
  )
  for (const { name, content } of edits) {
    stdout.write(content ? `Added the plugin to ${name}.\n` : `${name} already has the plugin.\n`)
  }
  if (edits.length === 0) stdout.write('There is no tsconfig.json to add the plugin to.\n')

  stdout.write('\n')
  // The last of the remaining steps is to extend the client.
  const prisma = wrongPrisma(ts, app, configs, { extendsClient: true })
  for (const mismatch of [prisma, wrongTypeScript(ts, app)]) {
    if (mismatch) printReport(terminal, stdout, mismatch, readText(mismatch.file).text)
  }

  stdout.write('Remaining steps:\n')
  for (const [index, { title, lines }] of stepsFor(app, configs, stack).entries()) {
    const body = lines.map((line) => `     ${line}\n`).join('')
    stdout.write(`\n${paint(stdout, 'bold', `${index + 1}. ${title}`)}\n${body}`)
  }
  stdout.write('\nEach tool has a section in node_modules/prisma-expressionify/docs/setup.md.\n')
  return EXIT.ok
}

interface Edit {
  readonly name: string
  readonly target: string
  /** False if the file has the entry already. */
  readonly content: Buffer | false
}

function editOf(
  terminal: Terminal,
  path: string,
  withEntry: (text: string, name: string) => string,
): Edit {
  const name = shortPath(terminal, path)
  if (!isFile(path)) return { name, target: path, content: Buffer.from(withEntry('', name)) }
  const { text, encode } = readText(path)
  const edited = withEntry(text, name)
  return { name, target: realpathSync(path), content: edited !== text && encode(edited) }
}

/** The options of a file that only lists references apply to nothing. */
function configsToEdit(configs: readonly Config[]): Config[] {
  return configs.filter(
    (config) => config.fileNames.length > 0 || !config.projectReferences?.length,
  )
}
