import { ExpressionifyError } from '../../ir/error.js'

// Which clients this release works with.

const SUPPORTED = 'Use Prisma 7, or Prisma 6.10 or later.'

/** Undefined for anything that Prisma did not make. */
function versionOf(client: unknown): string | undefined {
  const { _clientVersion: version } = (client ?? {}) as { _clientVersion?: unknown }
  return typeof version === 'string' ? version : undefined
}

export const isPrisma6 = (client: unknown): boolean => !!versionOf(client)?.startsWith('6.')

/** A new major version may keep the names of the private fields, and change what they mean. */
export function requireKnownVersion(client: unknown): void {
  const version = versionOf(client)
  const [major = 0, minor = 0] = version?.split('.').map(Number) ?? []
  // Prisma's own development builds are 0.0.0, and are judged by their fields.
  if (!major || major === 7 || (major === 6 && minor >= 10)) return
  throw new ExpressionifyError(
    'unsupported-version',
    `This release does not work with Prisma ${version}.`,
    major > 7 ? `${SUPPORTED} Or upgrade prisma-expressionify.` : SUPPORTED,
  )
}

/** For a client that lacks the fields that we rely on. */
export function unknownClient(client: unknown): ExpressionifyError {
  const hint = `${SUPPORTED} Or upgrade prisma-expressionify.`
  return new ExpressionifyError(
    'unsupported-version',
    'This is not a Prisma client whose internals this release knows.',
    versionOf(client)
      ? hint
      : 'If it is a mock, it would ignore a function in `where`: test on a real client over SQLite, ' +
          `or give the mock what toWhere() returns. Otherwise: ${hint}`,
  )
}

/** Prisma 6 can run without a driver adapter, and `withSql` then has nothing to wrap. */
export function adviseAdapter(error: unknown): unknown {
  if (!(error instanceof ExpressionifyError) || error.code !== 'needs-sql') return error
  const advice =
    ' This client has no driver adapter, which withSql needs: give it one first, such as ' +
    '@prisma/adapter-pg. Before Prisma 6.16 that takes the driverAdapters preview feature.'
  const { hint, message, stack } = error
  return Object.assign(error, {
    hint: hint + advice,
    message: message + advice,
    stack: stack?.replace(message, () => message + advice),
  })
}
