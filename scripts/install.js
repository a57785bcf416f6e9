import { execSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'

const root = new URL('..', import.meta.url)
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8'))

/** Installs the locked dependencies unless they are there. It runs before any is, so imports none. */
export function install() {
  const { packages } = readJson('package-lock.json')
  const isInstalled = ([folder, { version, optional }]) =>
    !folder ||
    optional ||
    (existsSync(new URL(`${folder}/package.json`, root)) &&
      readJson(`${folder}/package.json`).version === version)
  if (Object.entries(packages).every(isInstalled)) return

  // No dependency needs its install script, and Prisma's downloads from outside the registry.
  const command = 'npm install --no-save --include=dev --ignore-scripts --prefer-offline'
  execSync(command, { cwd: root, stdio: ['ignore', process.stderr, process.stderr] })
}
