import { dirname, resolve } from 'node:path'
import type { Compiler } from '../syntax.js'
import { readManifest, readPackage, type App } from './app.js'
import type { Config } from './config.js'

/** Deep enough for `packages/group/name`, without walking all the source of a large repository. */
const MEMBER_DEPTH = 5

/** The root of the monorepo that a package is in. It may be the package itself. */
export function workspaceRootOf(ts: Compiler, app: App): App | undefined {
  if (app.hasWorkspaces) return app
  const folder = dirname(app.path)
  const outer = dirname(folder) === folder ? undefined : readPackage(ts, dirname(folder))
  return outer && workspaceRootOf(ts, outer)
}

/**
 * The packages whose dependencies a project can use, nearest first: its own, those of the projects that
 * it references, the members of its monorepo that they depend on, and the root. A root uses every member.
 */
export function packagesUsedBy(ts: Compiler, app: App, configs: readonly Config[]): App[] {
  const root = workspaceRootOf(ts, app)
  const members = root ? membersOf(ts, root) : []
  const used = new Map<string, App>()
  const add = (each: App | undefined): void => {
    if (each && !used.has(resolve(each.path))) used.set(resolve(each.path), each)
  }
  add(app)
  for (const { path } of configs) add(readPackage(ts, dirname(path)))
  if (root === app) members.forEach(add)
  for (const { dependencies } of used.values()) {
    members.filter(({ name }) => Object.hasOwn(dependencies, String(name))).forEach(add)
  }
  add(root)
  return [...used.values()]
}

/** Package managers list members each in its own way, so this takes every package outside node_modules. */
function membersOf(ts: Compiler, root: App): App[] {
  return ts.sys
    .readDirectory(dirname(root.path), ['.json'], undefined, ['**/package.json'], MEMBER_DEPTH)
    .map(readManifest)
}
