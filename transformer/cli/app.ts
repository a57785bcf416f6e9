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
  readonly dependencies: Readonly<Record<string, unknown>>
  /** All of its scripts, as one text. */
  readonly scripts: string
}

type Manifest = Partial<Record<'dependencies' | 'devDependencies' | 'scripts', object>>

export function readPackage(ts: Compiler, folder: string): App | undefined {
  const path = ts.findConfigFile(folder, isFile, 'package.json')
  if (!path) return undefined
  const { text } = readText(path)
  const manifest = (parse(text) ?? {}) as Manifest
  const dependencies = { ...manifest.dependencies, ...manifest.devDependencies }
  return { path, text, dependencies, scripts: Object.values(manifest.scripts ?? {}).join('\n') }
}

/** The major and minor version that is installed, or else the one that is asked for. */
export function versionOf(app: App | undefined, name: string): string {
  if (!app) return ''
  let version = app.dependencies[name]
  try {
    version = (createRequire(app.path)(`${name}/package.json`) as { version: string }).version
  } catch {
    // Not installed yet.
  }
  return /\d+(?:\.\d+)?/.exec(String(version))?.[0] ?? ''
}

/** The command that adds development dependencies, for the package manager in use. */
export function installer(app: App | undefined): string {
  const has = (file: string): boolean => !!app && existsSync(join(dirname(app.path), file))
  if (has('pnpm-lock.yaml')) return 'pnpm add -D'
  if (has('yarn.lock')) return 'yarn add -D'
  return has('bun.lock') ? 'bun add -D' : 'npm install -D'
}
