import type { Provider } from '../../ir/model.js'

export interface Dialect {
  readonly family: Exclude<Provider, 'cockroachdb'>
  /** The bound values that filters may use. The rest of the statement needs some too. */
  readonly capacity: number
  /** The to-one filters in a statement: Prisma makes a join of each. */
  readonly joins: number
  /** `=` ignores trailing spaces, and by default letter case. */
  readonly pads?: true
  /** What a pattern cannot hold, where a backslash does not escape. */
  readonly unescapable?: RegExp
}

const postgresql: Dialect = { family: 'postgresql', capacity: 32_500, joins: Infinity }

export const DIALECTS: Record<Provider, Dialect> = {
  postgresql,
  cockroachdb: postgresql,
  mysql: { family: 'mysql', capacity: 65_000, joins: 56, pads: true },
  // LIKE stops at a NUL, and takes a pattern of at most 50,000 bytes.
  sqlite: { family: 'sqlite', capacity: 950, joins: 56, unescapable: /[%_\0]|^[^]{16000}/ },
  sqlserver: { family: 'sqlserver', capacity: 2000, joins: 56, pads: true, unescapable: /[%_[]/ },
  mongodb: { family: 'mongodb', capacity: 65_000, joins: 56, unescapable: /[$(-+.?[-^{-}\0]/ },
}
