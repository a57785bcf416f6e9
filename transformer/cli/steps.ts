import { dirname, relative, sep } from 'node:path'
import { installer, versionOf, type App } from './app.js'
import type { Config } from './config.js'
import { readText } from './files.js'
import { nestBuilders } from './nest-entry.js'
import type { Stack } from './stack.js'
import { patchFor } from './wrong-typescript.js'

export interface Step {
  readonly title: string
  readonly lines: readonly string[]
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
const TS_JEST: Step = {
  title: "Jest: give ts-jest the transformer, in Jest's configuration.",
  lines: [
    String.raw`transform: { '^.+\\.(t|j)s$': ['ts-jest', { astTransformers: { before: ['prisma-expressionify/jest'] } }] }`,
  ],
}
const TS_NODE: Step = {
  title: 'ts-node: load the hook, in tsconfig.json.',
  lines: ['"ts-node": { "transpileOnly": true, "require": ["prisma-expressionify/register"] }'],
}
const TSUP: Step = {
  title: 'tsup: add the plugin to tsup.config.',
  lines: [
    "import expressionify from 'prisma-expressionify/unplugin'",
    'esbuildPlugins: [expressionify.esbuild()]',
  ],
}
const BABEL: Step = {
  title: "Babel: add the plugin to Babel's configuration.",
  lines: ['"plugins": ["module:prisma-expressionify/babel"]'],
}
const WRANGLER: Step = {
  title: 'Cloudflare Workers: Wrangler takes no plugin, so build with Vite or esbuild first.',
  lines: ['See "Cloudflare Workers" in the manual.'],
}
const DENO: Step = {
  title: 'Deno: preload the hook, in your tasks for deno run and deno test.',
  lines: ['deno run --allow-read --allow-env --preload npm:prisma-expressionify/register main.ts'],
}
const BUN: Step = {
  title: 'Bun: bun run and bun test are set up. If you bundle, give Bun.build the plugin.',
  lines: plugin('Bun', 'bun').lines,
}
const NEST: Step = {
  title:
    'NestJS: build from scratch once, since files that have not changed are not compiled again.',
  lines: ['Delete dist and any .tsbuildinfo file.'],
}
/** These builders run no plugin of nest-cli.json. */
const NEST_BUILDERS: Readonly<Record<string, Step>> = {
  swc: {
    title: 'NestJS with SWC: transform the output, in your scripts.',
    lines: [
      'nest build && expressionify transform dist',
      'nest start --watch --exec "node --import prisma-expressionify/register"',
    ],
  },
  rspack: {
    title: 'NestJS with Rspack: add the plugin in rspack.config.js.',
    lines: [
      "const expressionify = require('prisma-expressionify/unplugin')",
      'module.exports = (options) => ({ plugins: [expressionify.rspack(), ...options.plugins] })',
    ],
  },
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
  tsup: TSUP,
  '@babel/cli': BABEL,
  wrangler: WRANGLER,
}
const RUNNERS: Readonly<Record<string, Step>> = {
  vitest: plugin('Vitest', 'vite'),
  jest: JEST,
  'ts-jest': TS_JEST,
  tsx: TSX,
  'ts-node': TS_NODE,
}

const EXTEND: Step = {
  title: 'Extend your Prisma client.',
  lines: [
    "import { expressionify } from 'prisma-expressionify'",
    'const db = new PrismaClient({ adapter }).$extends(expressionify())',
  ],
}

/** What is left to do for the tools that a project uses. */
export function stepsFor(app: App | undefined, configs: readonly Config[], stack: Stack): Step[] {
  const among = (tools: Readonly<Record<string, Step>>): Step[] =>
    Object.entries(tools).flatMap(([name, step]) => (app?.dependencies[name] ? [step] : []))
  const runners = among(RUNNERS).filter((step, _, all) => step !== JEST || !all.includes(TS_JEST))
  const runtimes = [...(stack.bun ? [BUN] : []), ...(stack.deno ? [DENO] : [])]
  // Nest drives its own compiler, whichever bundlers are installed for it.
  if (stack.nest) return [...nestSteps(stack.nest, app), ...runtimes, ...runners, EXTEND]

  const builders = [...runtimes, ...among(BUILDERS)]
  const emitting = configs.find(
    ({ options, fileNames, projectReferences }) =>
      !options.noEmit && !options.emitDeclarationOnly && (fileNames.length || !projectReferences),
  )
  const compiles =
    emitting && (builders.length === 0 || /\btsp?c\b(?!.*--noEmit)/.test(app?.scripts ?? ''))
  const steps = [...(compiles ? [compilerStep(app, emitting)] : []), ...builders, ...runners]
  const runsSource =
    !compiles && builders.length === 0 && !steps.includes(TSX) && !steps.includes(TS_NODE)
  return [...steps, ...(runsSource ? [NODE] : []), EXTEND]
}

function nestSteps(path: string, app: App | undefined): Step[] {
  const flagged = (app?.scripts ?? '').matchAll(/\bnest .*(?:-b|--builder)[ =](\w+)/g)
  const builders = new Set([
    ...nestBuilders(readText(path).text),
    ...Array.from(flagged, ([, name = '']) => name),
  ])
  const steps = [...builders].flatMap((name) => NEST_BUILDERS[name] ?? [])
  return steps.length > 0 ? steps : [NEST]
}

function compilerStep(app: App | undefined, { path, options }: Config): Step {
  const folder = dirname(app?.path ?? path)
  const version = versionOf(app, 'typescript')
  const patch = patchFor(version)
  if (patch) {
    const install = app?.dependencies['ts-patch'] ? [] : [`${installer(app)} ts-patch@${patch}`]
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
