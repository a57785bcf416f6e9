import type { Provider } from '../../ir/model.js'

export interface Dialect {
  readonly family: Exclude<Provider, 'cockroachdb'>
  /** The most values that Prisma binds in one statement. Past it, it splits a list or fails. */
  readonly bindLimit: number
  /** The bound values that filters may use. The rest of the statement needs some too. */
  readonly capacity: number
  /** The to-one filters in a statement: Prisma makes a join of each. */
  readonly joins: number
  /** `=` ignores trailing spaces, and by default letter case. */
  readonly pads?: true
  /** What a pattern cannot hold, where a backslash does not escape. */
  readonly unescapable?: RegExp
}

const postgresql: Dialect = {
  family: 'postgresql',
  bindLimit: 32_766,
  capacity: 32_500,
  joins: Infinity,
}

export const DIALECTS: Record<Provider, Dialect> = {
  postgresql,
  cockroachdb: postgresql,
  mysql: { family: 'mysql', bindLimit: 65_535, capacity: 65_000, joins: 56, pads: true },
  // LIKE stops at a NUL, and takes a pattern of at most 50,000 bytes.
  sqlite: {
    family: 'sqlite',
    bindLimit: 999,
    capacity: 950,
    joins: 56,
    unescapable: /[%_\0]|^[^]{16000}/,
  },
  sqlserver: {
    family: 'sqlserver',
    bindLimit: 2098,
    capacity: 2000,
    joins: 56,
    pads: true,
    unescapable: /[%_[]/,
  },
  mongodb: {
    family: 'mongodb',
    bindLimit: Infinity,
    capacity: 65_000,
    joins: 56,
    unescapable: /[$(-+.?[-^{-}\0]/,
  },
}
