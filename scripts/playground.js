import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { root, unlessFresh } from './fresh.js'

async function run(command, args) {
  const options = { cwd: root, preferLocal: true, stdio: 'inherit', reject: false }
  const { failed, exitCode } = await execa(command, args, options)
  if (failed) process.exit(exitCode || 1)
}

/** ts-patch and the editor look for the plugin in node_modules, as they do in a user's app. */
function linkPackage() {
  const modules = join(root, 'playground/node_modules')
  mkdirSync(modules, { recursive: true })
  rmSync(join(modules, 'prisma-expressionify'), { force: true })
  symlinkSync(root, join(modules, 'prisma-expressionify'), 'junction')
}

const job = {
  name: 'playground',
  inputs: ['playground/src', 'playground/tsconfig.json', 'prisma', 'dist'],
  outputs: ['playground/dist'],
}
await unlessFresh(job, async () => {
  console.error('Building the playground with tspc...')
  linkPackage()
  rmSync(join(root, 'playground/dist'), { recursive: true, force: true })
  await run('tspc', ['--project', 'playground'])
})
const main = 'playground/dist/playground/src/main.js'
await run(process.execPath, ['--enable-source-maps', main, ...process.argv.slice(2)])
