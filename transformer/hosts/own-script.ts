export const SCRIPT = /\.[cm]?[jt]sx?$/
export const DEPENDENCY = /[\\/]node_modules[\\/]/

/** Packages are published with their trees, so only the project's own scripts are read. */
export function isOwnScript(path: string): boolean {
  return SCRIPT.test(path) && !DEPENDENCY.test(path)
}
