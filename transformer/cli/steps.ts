import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative, sep } from 'node:path'
import { parse } from 'jsonc-parser'
import type { Compiler } from '../syntax.js'
import type { Config } from './config.js'
import { isFile, readText } from './files.js'

/** What `init` reads from the user's package.json. */
export interface App {
  readonly path: string
  readonly dependencies: Readonly<Record<string, unknown>>
  /** All of its scripts, as one text. */
  readonly scripts: string
}

export interface Step {
  readonly title: string
  readonly lines: readonly string[]
}

type Manifest = Partial<Record<'dependencies' | 'devDependencies' | 'scripts', object>>

export function readPackage(ts: Compiler, folder: string): App | undefined {
  const path = ts.findConfigFile(folder, isFile, 'package.json')
  if (!path) return undefined
  const manifest = (parse(readText(path).text) ?? {}) as Manifest
  const dependencies = { ...manifest.dependencies, ...manifest.devDependencies }
  return { path, dependencies, scripts: Object.values(manifest.scripts ?? {}).join('\n') }
}

const plugin = (title: string, method: string): Step => ({
  title: `${title}: add the plugin, before any other.`,
  lines: [
    "import expressionify from 'prisma-expressionify/unplugin'",
    `plugins: [expressionify.${method}()]`,
  ],
})

const NEXT: Step = {
  title: 'Next.js: add the loader to next.config.',
  lines: [
    'turbopack: {',
    "  rules: { '*.{ts,tsx}': { condition: { not: 'foreign' }, loaders: ['prisma-expressionify/loader'] } },",
    '}',
  ],
}
const JEST: Step = {
  title: "Jest: set the transformer in Jest's configuration.",
  lines: [String.raw`transform: { '\\.[jt]sx?$': 'prisma-expressionify/jest' }`],
}
const TSX: Step = {
  title: 'tsx: load the hook when you run a file.',
  lines: ['node --import prisma-expressionify/register --import tsx app.ts'],
}
const NODE: Step = {
  title: 'Node: load the hook when you run a source file.',
  lines: ['node --import prisma-expressionify/register app.ts'],
}

/** By package name. These build the app, so that `tsc` beside them only checks types. */
const BUILDERS: Readonly<Record<string, Step>> = {
  next: NEXT,
  vite: plugin('Vite', 'vite'),
  esbuild: plugin('esbuild', 'esbuild'),
  rollup: plugin('Rollup', 'rollup'),
  rolldown: plugin('Rolldown', 'rolldown'),
  webpack: plugin('webpack', 'webpack'),
  '@rspack/core': plugin('Rspack', 'rspack'),
}
const RUNNERS: Readonly<Record<string, Step>> = {
  vitest: plugin('Vitest', 'vite'),
  jest: JEST,
  tsx: TSX,
}

const EXTEND: Step = {
  title: 'Extend your Prisma client.',
  lines: [
    "import { expressionify } from 'prisma-expressionify'",
    'const db = new PrismaClient({ adapter }).$extends(expressionify())',
  ],
}

/** What is left to do for the tools that a project uses. */
export function stepsFor(app: App | undefined, configs: readonly Config[]): Step[] {
  const among = (tools: Readonly<Record<string, Step>>): Step[] =>
    Object.entries(tools).flatMap(([name, step]) => (app?.dependencies[name] ? [step] : []))
  const builders = among(BUILDERS)
  const emitting = configs.find(
    ({ options, fileNames, projectReferences }) =>
      !options.noEmit && !options.emitDeclarationOnly && (fileNames.length || !projectReferences),
  )
  const compiles =
    emitting && (builders.length === 0 || /\btsp?c\b(?!.*--noEmit)/.test(app?.scripts ?? ''))
  const steps = [...(compiles ? [compilerStep(app, emitting)] : []), ...builders, ...among(RUNNERS)]
  const runsSource = !compiles && builders.length === 0 && !steps.includes(TSX)
  return [...steps, ...(runsSource ? [NODE] : []), EXTEND]
}

function compilerStep(app: App | undefined, { path, options }: Config): Step {
  const folder = dirname(app?.path ?? path)
  const version = versionOf(app, 'typescript')
  const patch = /^6\b/.test(version) ? '4' : /^5\.9\b/.test(version) ? '3' : undefined
  if (patch) {
    const install = app?.dependencies['ts-patch'] ? [] : [`${installer(folder)} ts-patch@${patch}`]
    return {
      title: `TypeScript ${version}: build with tspc in place of tsc.`,
      lines: [...install, 'npx tspc'],
    }
  }
  const output = relative(folder, options.outDir ?? dirname(path)).replaceAll(sep, '/') || '.'
  const hasMaps = options.sourceMap || options.inlineSourceMap
  return {
    title: `TypeScript${version && ` ${version}`}: transform what tsc emits, in your build script.`,
    lines: [
      `tsc && expressionify transform ${output}`,
      ...(hasMaps ? [] : ['Set "sourceMap": true as well, so that errors point at your source.']),
    ],
  }
}

/** The major and minor version that is installed, or else the one that is asked for. */
function versionOf(app: App | undefined, name: string): string {
  if (!app) return ''
  let version = app.dependencies[name]
  try {
    version = (createRequire(app.path)(`${name}/package.json`) as { version: string }).version
  } catch {
    // Not installed yet.
  }
  return /\d+(?:\.\d+)?/.exec(String(version))?.[0] ?? ''
}

function installer(folder: string): string {
  const has = (file: string): boolean => existsSync(join(folder, file))
  if (has('pnpm-lock.yaml')) return 'pnpm add -D'
  if (has('yarn.lock')) return 'yarn add -D'
  return has('bun.lock') ? 'bun add -D' : 'npm install -D'
}
