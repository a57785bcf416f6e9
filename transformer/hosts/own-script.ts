export const SCRIPT = /\.[cm]?[jt]sx?$/

/**
 * Packages are published compiled, with their trees. TypeScript under node_modules has not been
 * compiled yet: it is a workspace's package, which a package manager has copied or linked there.
 */
export const DEPENDENCY = /[\\/]node_modules[\\/](?!.*\.[cm]?tsx?(?:\?|$))/

export function isOwnScript(path: string): boolean {
  return SCRIPT.test(path) && !DEPENDENCY.test(path)
}
