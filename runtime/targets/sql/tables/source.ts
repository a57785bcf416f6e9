/** The tables of a subquery, and the conditions that tie them to the outer row. */
export interface Source {
  readonly from: string[]
  readonly where: string[]
  /** A value of the last table that is never null. */
  anchor: string
}

export function emptySource(): Source {
  return { from: [], where: [], anchor: '' }
}

export function select(what: string, { from, where }: Source, ending = ''): string {
  const conditions = where.length > 0 ? ` WHERE ${where.join(' AND ')}` : ''
  return `(SELECT ${what} FROM ${from.join(', ')}${conditions}${ending})`
}
