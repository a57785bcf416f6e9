const NEVER_DUE = ['not-transformed', 'sql-marker', 'unknown-field', 'unknown-model']

/** The reasons for which a case may be refused. Any other case is ordinary code, and must run. */
const REASONS = {
  'it needs SQL': (has) => has('sql') && !has('withSql'),
  'it binds too much': (has) => has('long list') && !has('withSql'),
  'it reads a column that an extension replaces': (has) =>
    has('reads size') && has('replaces size'),
  'it throws for some items of a list': (has) => has('list') && has('may throw'),
  'Prisma takes no filter in a cursor': (has) => has('filter in cursor'),
  'its sort key ignores the row': (has) => has('key without a row'),
  'Prisma takes only columns there': (has) =>
    (has('nested updateMany') || has('nested deleteMany')) && has('relation') && !has('withSql'),
}

export function mayBeRefused({ features }, code) {
  const has = (feature) => features.has(feature)
  return !NEVER_DUE.includes(code) && Object.values(REASONS).some((applies) => applies(has))
}
