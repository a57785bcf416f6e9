export const PROVIDERS = { postgresql: 'PostgreSQL', mysql: 'MySQL', sqlite: 'SQLite' } as const
export const TEXT_MODES = { exact: 'exact', collation: 'collation' } as const

export interface Settings {
  readonly provider: keyof typeof PROVIDERS
  readonly text: keyof typeof TEXT_MODES
}

/** Under 'exact' the promise has no exception, so rows that differ are never excused. */
export const DEFAULTS: Settings = { provider: 'postgresql', text: 'exact' }

const isKey = <Table extends object>(table: Table, key: unknown): key is keyof Table =>
  Object.hasOwn(table, String(key))

export function readSettings(provider: unknown, text: unknown): Settings {
  return {
    provider: isKey(PROVIDERS, provider) ? provider : DEFAULTS.provider,
    text: isKey(TEXT_MODES, text) ? text : DEFAULTS.text,
  }
}
