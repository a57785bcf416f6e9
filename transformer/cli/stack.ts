import { join } from 'node:path'
import type { App } from './app.js'
import { isFile } from './files.js'

/** The tools that have a configuration file of their own, each with that file's path. */
export interface Stack {
  readonly nest: string | undefined
  /** The file may not exist yet. */
  readonly bun: string | undefined
  readonly deno: string | undefined
}

export function stackIn(folder: string, app: App | undefined): Stack {
  const find = (...names: string[]): string | undefined =>
    names.map((name) => join(folder, name)).find(isFile)
  const has = (...names: string[]): boolean => names.some((name) => app?.dependencies[name])
  const nest = find('nest-cli.json', '.nest-cli.json', '.nestcli.json', 'nest.json')
  // Many projects only install with Bun, and have a framework that compiles their code.
  const installsWithBun = find('bun.lock', 'bun.lockb', 'bunfig.toml')
  const runsOnBun =
    has('@types/bun', 'bun-types') || (installsWithBun && !nest && !has('next', 'vite', 'wrangler'))
  return {
    nest,
    bun: runsOnBun ? join(folder, 'bunfig.toml') : undefined,
    deno: find('deno.json', 'deno.jsonc'),
  }
}
