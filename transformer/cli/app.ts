import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { parse } from 'jsonc-parser'
import type { Compiler } from '../syntax.js'
import { isFile, readText } from './files.js'

/** What the commands read from the user's package.json. */
export interface App {
  readonly path: string
  readonly text: string
  readonly name: unknown
  /** Whether this is the root of a monorepo. */
  readonly hasWorkspaces: boolean
  readonly dependencies: Readonly<Record<string, unknown>>
  /** All of its scripts, as one text. */
  readonly scripts: string
}

type Manifest = Partial<
  Record<'dependencies' | 'devDependencies' | 'scripts' | 'workspaces', object> &
    Record<'name' | 'version', unknown>
>

/** The nearest package.json at or above a folder. */
export function readPackage(ts: Compiler, folder: string): App | undefined {
  const path = ts.findConfigFile(folder, isFile, 'package.json')
  return path ? readManifest(path) : undefined
}

export function readManifest(path: string): App {
  const { text } = readText(path)
  const manifest = (parse(text) ?? {}) as Manifest
  const dependencies = { ...manifest.dependencies, ...manifest.devDependencies }
  const scripts = Object.values(manifest.scripts ?? {}).join('\n')
  const hasWorkspaces = !!manifest.workspaces || isFile(join(dirname(path), 'pnpm-workspace.yaml'))
  return { path, text, name: manifest.name, hasWorkspaces, dependencies, scripts }
}

export function installedVersion(app: App, name: string): string | undefined {
  const path = installedManifest(app, name)
  const version = path && (parse(readText(path).text) as Manifest | undefined)?.version
  return typeof version === 'string' ? version : undefined
}

function installedManifest(app: App, name: string): string | undefined {
  const { resolve } = createRequire(app.path)
  try {
    return resolve(`${name}/package.json`)
  } catch {
    // The package is not installed, or its `exports` hide its package.json.
    return (resolve.paths(name) ?? []).map((it) => join(it, name, 'package.json')).find(isFile)
  }
}

/** The major and minor version that is installed, or else the one that is asked for. */
export function versionOf(app: App | undefined, name: string): string {
  if (!app) return ''
  const version = installedVersion(app, name) ?? app.dependencies[name]
  return /\d+(?:\.\d+)?/.exec(String(version))?.[0] ?? ''
}

/** The command that adds development dependencies, for the package manager in use. */
export function installer(app: App | undefined): string {
  const has = (file: string): boolean => !!app && existsSync(join(dirname(app.path), file))
  if (has('pnpm-lock.yaml')) return 'pnpm add -D'
  if (has('yarn.lock')) return 'yarn add -D'
  return has('bun.lock') ? 'bun add -D' : 'npm install -D'
}
