import { findNodeAtLocation, parseTree } from 'jsonc-parser'
import type TS from 'typescript'
import { positionOf } from '../diagnostics.js'
import type { Compiler } from '../syntax.js'
import { installer, type App } from './app.js'
import type { Config } from './config.js'
import { prismaPackagesOf, type PrismaPackage } from './prisma-packages.js'
import type { Report } from './terminal.js'
import { packagesUsedBy, workspaceRootOf } from './workspace.js'

export const WRONG_PRISMA = 'wrong-prisma'

/** Explains Prisma 8, which is a different client, to a project that has no working Prisma 7 beside it. */
export function wrongPrisma(
  ts: Compiler,
  app: App | undefined,
  configs: readonly Config[],
  { extendsClient }: { readonly extendsClient: boolean },
): Report | undefined {
  if (!app) return undefined
  const root = workspaceRootOf(ts, app)
  const listed = packagesUsedBy(ts, app, configs).flatMap((each) => prismaPackagesOf(each, root))
  // In a monorepo, what is installed and not listed belongs to another member.
  const packages = root ? listed : [...listed, ...unlistedIn(app)]
  const ofPrisma8 = packages.filter(({ isPrisma8 }) => isPrisma8)
  const ofPrisma7 = packages.filter(({ isPrisma8 }) => !isPrisma8)
  const command = ofPrisma8.find(({ part }) => part === 'command')
  const client = ofPrisma7.find(({ part }) => part === 'client')
  const addDev = installer(root ?? app)

  if (!client) {
    const found = command ?? ofPrisma8[0]
    if (!found) return undefined
    return {
      ...placeOf(ts, found),
      // Validation and the document stores work without a client.
      severity: extendsClient ? 'error' : 'warning',
      message: `${describe(found)}. Prisma 8 is a different client with no $extends, and prisma-expressionify works with Prisma 7, or 6.10 or later.`,
      hint: `Run \`${addDev} prisma@7\` and \`${addDev.replace(' -D', '')} @prisma/client@7\`. To keep Prisma 8 beside them, install @prisma/prisma7 in place of prisma@7, and generate with \`prisma7 generate\`.`,
    }
  }

  if (!command || ofPrisma7.some(({ part }) => part === 'command')) return undefined
  const major = /^\D*6\b/.test(client.version) ? 6 : 7
  const beside = ` To keep Prisma 8, run \`${addDev} @prisma/prisma7\`, and generate with \`prisma7 generate\`.`
  return {
    ...placeOf(ts, command),
    // The client may have been generated already, or elsewhere.
    severity: 'warning',
    message: `${describe(command)}. Prisma 8 has no \`prisma generate\`, so it cannot generate the @prisma/client that prisma-expressionify extends.`,
    hint: `Run \`${addDev} prisma@${major}\`.${major === 7 ? beside : ''}`,
  }
}

/** Prisma may be installed without an entry in package.json, as after `npm install --no-save`. */
function unlistedIn(app: App): PrismaPackage[] {
  const names = ['prisma', '@prisma/client', '@prisma/prisma7']
  const unlisted = names.filter((name) => !app.dependencies[name]).map((name) => [name, '*'])
  return prismaPackagesOf(app, undefined, Object.fromEntries(unlisted)).filter(
    ({ isInstalled }) => isInstalled,
  )
}

function describe({ key, version, isInstalled }: PrismaPackage): string {
  return isInstalled
    ? `This project has ${key} ${version}`
    : `This project asks for ${key} "${version}", which installs Prisma 8`
}

/** The package's key in its package.json, or else the start of that file. */
function placeOf(
  ts: Compiler,
  { owner, key }: PrismaPackage,
): Omit<Report, 'severity' | 'message' | 'hint'> {
  const tree = parseTree(owner.text)
  const entry = ['devDependencies', 'dependencies']
    .map((list) => tree && findNodeAtLocation(tree, [list, key])?.parent)
    .find((node) => node)
  const start = entry?.offset ?? 0
  const end = start + (entry?.length ?? 1)
  const source = ts.createSourceMapSource(owner.path, owner.text) as TS.SourceFile
  return { code: WRONG_PRISMA, file: owner.path, start, end, ...positionOf(source, start) }
}
