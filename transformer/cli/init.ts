import { realpathSync } from 'node:fs'
import { dirname } from 'node:path'
import { loadCompiler } from '../load-compiler.js'
import { readPackage } from './app.js'
import { findConfig, readConfigs, type Config } from './config.js'
import { readText, replaceFiles } from './files.js'
import { withPluginEntry } from './plugin-entry.js'
import type { Arguments } from './run.js'
import { stepsFor } from './steps.js'
import { EXIT, paint, printReport, shortPath, UsageError, type Terminal } from './terminal.js'
import { wrongTypeScript } from './wrong-typescript.js'

export function init({ project }: Arguments, terminal: Terminal): number {
  const { cwd, stdout } = terminal
  const ts = loadCompiler()
  const path = findConfig(ts, terminal, project)
  const app = readPackage(ts, project !== undefined && path ? dirname(path) : cwd)
  if (!path && !app) {
    throw new UsageError(
      "There is no tsconfig.json or package.json here or above. Run this in your project's folder.",
    )
  }
  const configs = path ? readConfigs(ts, terminal, path) : []

  // Every edit is worked out before any is written, so that a failure changes nothing.
  const edits = configsToEdit(configs).map((config) => {
    const name = shortPath(terminal, config.path)
    const { text, encode } = readText(config.path)
    const { plugins } = config.options
    const edited = withPluginEntry(text, Array.isArray(plugins) ? plugins : [], name)
    return { name, target: realpathSync(config.path), content: edited !== text && encode(edited) }
  })
  replaceFiles(
    edits.flatMap(({ target, content }) => (content ? [[target, content] as const] : [])),
  )
  for (const { name, content } of edits) {
    stdout.write(content ? `Added the plugin to ${name}.\n` : `${name} already has the plugin.\n`)
  }
  if (!path) stdout.write('There is no tsconfig.json to add the plugin to.\n')

  stdout.write('\n')
  const mismatch = wrongTypeScript(ts, app)
  if (app && mismatch) printReport(terminal, stdout, mismatch, app.text)

  stdout.write('Remaining steps:\n')
  for (const [index, { title, lines }] of stepsFor(app, configs).entries()) {
    const body = lines.map((line) => `     ${line}\n`).join('')
    stdout.write(`\n${paint(stdout, 'bold', `${index + 1}. ${title}`)}\n${body}`)
  }
  stdout.write('\nEach tool has a section in node_modules/prisma-expressionify/docs/setup.md.\n')
  return EXIT.ok
}

/** The options of a file that only lists references apply to nothing. */
function configsToEdit(configs: readonly Config[]): Config[] {
  return configs.filter(
    (config) => config.fileNames.length > 0 || !config.projectReferences?.length,
  )
}
