import { onTestFinished } from 'vitest'
import { run } from '../../transformer/cli/run.js'
import { createFolder } from '../support/project.js'

/** Runs the command line in this process, so that the compiler is loaded once. */
export async function expressionify(cwd, args, stream = {}) {
  const output = { stdout: '', stderr: '' }
  const to = (name) => ({ ...stream, write: (text) => (output[name] += text) })
  const exitCode = await run(args, { cwd, stdout: to('stdout'), stderr: to('stderr') })
  return { ...output, exitCode }
}

export function folderWith(files) {
  const folder = createFolder()
  onTestFinished(folder.remove)
  folder.write(files)
  return { ...folder, cli: (...args) => expressionify(folder.dir, args) }
}
