import { dirname, relative, sep } from 'node:path'
import { installer, versionOf, type App } from './app.js'
import type { Config } from './config.js'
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
