import { mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs'
import { copyFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { build } from '../../scripts/build.js'
import { cache, root, unlessFresh } from '../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../scripts/generate.js'

const TARBALL = 'node_modules/.cache/expressionify/package.tgz'

// A user's shell has none of what npm and Vitest put into the environment of this process.
const INHERITED = /^(npm_(?!config_)|npm_config_local_prefix|VITEST|NODE_ENV$|NODE_PATH$|TEST)/
const userEnvironment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  ...OFFLINE_PRISMA,
  NO_COLOR: '1',
  // No tool reports its use, or looks for a newer release.
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  DENO_NO_UPDATE_CHECK: '1',
  npm_config_update_notifier: 'false',
}

/** The path of the packed package. It is packed again only when its contents change. */
export async function packedTarball() {
  await build()
  const job = { name: 'pack', inputs: ['dist', 'package.json'], outputs: [TARBALL] }
  await unlessFresh(job, async () => {
    const flags = ['--ignore-scripts', '--silent', '--pack-destination', cache]
    const { stdout } = await execa('npm', ['pack', ...flags], { cwd: root, lines: true })
    renameSync(join(cache, stdout.at(-1)), join(root, TARBALL))
  })
  return join(root, TARBALL)
}

/** The versions of these packages that the repository itself uses, which npm has cached. */
export function versionsOf(...names) {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'))
  return Object.fromEntries(names.map((name) => [name, packages[`node_modules/${name}`].version]))
}

/** An empty folder outside the checkout, with the means to work in it as a user would. */
export function createFolder() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'expressionify-project-')))
  const run = (command, args = [], { env, ...options } = {}) =>
    execa(command, args, {
      cwd: dir,
      preferLocal: true,
      stdin: 'ignore',
      extendEnv: false,
      env: { ...userEnvironment, ...env },
      ...options,
    })
  return {
    dir,
    run,
    read: (path) => readFileSync(join(dir, path), 'utf8'),
    write: (files) => writeFiles(dir, files),
    // Prisma 6 would download its query engine too, if it could not read the schema.
    generatePrisma: () =>
      run('prisma', ['generate'], { env: { PRISMA_QUERY_ENGINE_LIBRARY: process.execPath } }),
    remove: () => rmSync(dir, { recursive: true, force: true }),
  }
}

/** A project with the packed package installed. A file's content may be text, bytes or JSON. */
export async function createProject({ dependencies = {}, files = {}, packageJson = {} } = {}) {
  const project = createFolder()
  try {
    copyFileSync(await packedTarball(), join(project.dir, 'package.tgz'))
    project.write({
      'package.json': {
        name: 'app',
        private: true,
        type: 'module',
        dependencies: { 'prisma-expressionify': 'file:package.tgz', ...dependencies },
        ...packageJson,
      },
      ...files,
    })
    const flags = ['--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund']
    await project.run('npm', ['install', ...flags])
    return project
  } catch (error) {
    project.remove()
    throw error
  }
}

function writeFiles(dir, files) {
  for (const [path, content] of Object.entries(files)) {
    const isData = typeof content !== 'string' && !ArrayBuffer.isView(content)
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), isData ? JSON.stringify(content, null, 2) : content)
  }
}
