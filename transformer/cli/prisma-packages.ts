import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { installedVersion, type App } from './app.js'
import { isFile, readText } from './files.js'

// semver comes without types.
const semver = createRequire(import.meta.url)('semver') as {
  validRange(range: string): string | null
  intersects(a: string, b: string, options: { includePrerelease: boolean }): boolean
}

/** One of Prisma's packages, as a package.json has it. */
export interface PrismaPackage {
  readonly owner: App
  /** Its key in package.json, which may be an alias. */
  readonly key: string
  /** Its version if it is installed, and otherwise the range that is asked for. */
  readonly version: string
  readonly isInstalled: boolean
  readonly part: 'command' | 'client'
  /** True for later versions too. */
  readonly isPrisma8: boolean
}

/** The commands and clients of Prisma among some dependencies of a package. */
export function prismaPackagesOf(
  owner: App,
  root: App | undefined,
  dependencies = owner.dependencies,
): PrismaPackage[] {
  return Object.entries(dependencies).flatMap(([key, specifier]) => {
    if (typeof specifier !== 'string') return []
    const [, name = key, range = specifier] = /^npm:(@?[^@]+)@?(.*)$/.exec(specifier) ?? []
    const part = partOf(name)
    if (!part) return []
    const installed = installedVersion(owner, key)
    const version = installed ?? (range === 'catalog:' ? catalogRange(root, key) : range)
    return { owner, key, version, isInstalled: !!installed, part, isPrisma8: is8(name, version) }
  })
}

/** Prisma 8 has a client for each database, such as `@prisma/orm-postgres`. */
const CLIENT_OF_8 = /^@prisma\/orm-/

function partOf(name: string): PrismaPackage['part'] | undefined {
  if (name === 'prisma' || name === '@prisma/prisma7') return 'command'
  return name === '@prisma/client' || CLIENT_OF_8.test(name) ? 'client' : undefined
}

/** A package manager takes the newest version in a range, and only `prisma` has both a 7 and an 8. */
function is8(name: string, version: string): boolean {
  if (name !== 'prisma') return CLIENT_OF_8.test(name)
  if (version === 'latest' || version === 'next') return true
  const range = semver.validRange(version)
  // `<8.0.0` admits the release candidates of 8, but no package manager would choose one for it.
  const oldest = /8\.0\.0-(?!0\b)/.test(version) ? '8.0.0-0' : '8.0.0'
  return range !== null && semver.intersects(range, `>=${oldest}`, { includePrerelease: true })
}

/** The range that pnpm's default catalog has for a package, or else the specifier as it was. */
function catalogRange(root: App | undefined, name: string): string {
  const path = root && join(dirname(root.path), 'pnpm-workspace.yaml')
  const text = path && isFile(path) ? readText(path).text : ''
  const [catalog = ''] = /^catalog:[^]*?(?=^\w|(?![^]))/m.exec(text) ?? []
  const entries = catalog.matchAll(/^\s+['"]?([@\w/.-]+)['"]?: *['"]?([^'"#\r\n]+)/gm)
  return [...entries].find(([, key]) => key === name)?.[2]?.trim() ?? 'catalog:'
}
