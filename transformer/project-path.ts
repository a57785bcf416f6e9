import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'

const roots = new Map<string, string | undefined>()

function packageRootOf(directory: string): string | undefined {
  if (!roots.has(directory)) {
    const parent = dirname(directory)
    const isRoot = existsSync(join(directory, 'package.json'))
    roots.set(
      directory,
      isRoot ? directory : parent === directory ? undefined : packageRootOf(parent),
    )
  }
  return roots.get(directory)
}

/**
 * The path that a file's trees name. It starts at the nearest package.json, so that it depends
 * neither on the host nor on the directory in which the build was started.
 */
export function projectPath(fileName: string): string {
  const path = resolve(fileName)
  return relative(packageRootOf(dirname(path)) ?? '.', path).replaceAll(sep, '/')
}
