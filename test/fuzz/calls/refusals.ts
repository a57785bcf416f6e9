const NEVER_DUE = ['not-transformed', 'sql-marker', 'unknown-field', 'unknown-model']

/** The reasons for which a case may be refused. Any other case is ordinary code, and must run. */
const REASONS = {
  'it needs SQL': (has) => has('sql') && !has('withSql'),
  'it binds too much': (has) => has('long list') && !has('withSql'),
  'it reads a replaced column': (has) => has('reads size') && has('replaces size'),
  'it throws for some items of a list': (has) => has('list') && has('may throw'),
  'its sort key ignores the row': (has) => has('key without a row'),
  'Prisma takes no filter in a cursor': (has) => has('filter in cursor'),
  'Prisma takes only columns there': (has) =>
    (has('nested updateMany') || has('nested deleteMany')) && has('relation') && !has('withSql'),
  'a batch has no place for deciding first': (has, { message }) =>
    has('batch') && has('write') && message.includes('batch transaction'),
  'MySQL cannot read the table that it writes': (has, { code }) =>
    has('mysql') && has('write') && has('relation') && !has('withSql') && code === 'needs-sql',
}

export function mayBeRefused({ features }, error) {
  const has = (feature) => features.has(feature)
  const reasons = Object.values(REASONS)
  return !NEVER_DUE.includes(error.code) && reasons.some((applies) => applies(has, error))
}
