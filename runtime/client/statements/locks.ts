import { ExpressionifyError } from '../../ir/error.js'
import type { EnumField, Model, ScalarField } from '../../ir/model.js'
import type { Args } from '../call/objects.js'
import { changed, takesUniqueKey, type Place, type Site } from '../call/site.js'
import { CALLS } from '../operations.js'
import type { Session } from '../transactions/session.js'
import { findKeys, idOf, partsOfUnique, piecesOf, spelledOut } from './keys.js'
import { locksRows } from './races.js'

// Prisma has no way to lock a row, so this is SQL of our own. It holds only names and keys.

/** Rows that keep coming to match are left for the next call. */
const MAX_ROUNDS = 3

/** PostgreSQL parses a longer list of composite keys recursively. */
const KEYS_PER_STATEMENT = 1000

/**
 * The rows that `find` gives once they are locked, so that no other transaction can change them
 * before they are written. `columns` and `isCurrent` are as for `lock`.
 */
export async function findAndLock(
  write: Site,
  tx: Session,
  find: () => Promise<unknown>,
  columns: readonly string[] = [],
): Promise<{ rows: Args[]; isCurrent: boolean }> {
  const { key } = write.model
  const locked = new Set<string>()
  let isCurrent = true
  for (let round = 0; ; round++) {
    const rows = (await find()) as Args[]
    const loose = rows.filter((row) => !locked.has(idOf(key, row)))
    if (loose.length === 0 || !locksRows(write)) return { rows, isCurrent }
    if (round === MAX_ROUNDS)
      return { rows: rows.filter((row) => locked.has(idOf(key, row))), isCurrent }
    isCurrent = (await lock(write, loose, tx, columns)) && isCurrent
    for (const row of loose) locked.add(idOf(key, row))
  }
}

/** The keys of the rows that the predicate at a place may be about. */
export async function findCandidates(place: Place, tx: Session): Promise<Args[]> {
  const { model, where } = place.site
  const candidates = candidatesAt(place)
  if (!candidates) return []
  if (!takesUniqueKey(place.site)) return (await tx.send(findKeys(model, candidates))) as Args[]
  // Prisma then checks that the key is a unique one.
  const search = changed(findKeys(model, partsOfUnique(model, where!)[0]), {
    operation: CALLS.findUnique,
  })
  return [(await tx.send(search)) ?? []].flat() as Args[]
}

/** A filter for the stored rows that a site could take, whatever its predicate says. */
function candidatesAt({ site, parent }: Place): Args | undefined {
  if (takesUniqueKey(site)) return spelledOut(site.model, site.where!).key
  const opposite = site.relation?.opposite
  const parents = opposite && site.operation.finds && candidatesAt(parent!)
  return parents && { [opposite.name]: { [opposite.list ? 'some' : 'is']: parents } }
}

/**
 * Locks some rows. Says whether this transaction sees these of their columns as they are now, which
 * on MySQL it may not, until it has changed the row itself.
 */
export async function lock(
  site: Site,
  rows: Args[],
  tx: Session,
  compared: readonly string[],
): Promise<boolean> {
  const { model, operation } = site
  const isMysql = model.schema.provider === 'mysql'
  const quote = (name: string): string =>
    isMysql ? `\`${name.replaceAll('`', '``')}\`` : `"${name.replaceAll('"', '""')}"`
  const qualified = (name: string, namespace = tx.namespace): string =>
    isMysql || !namespace ? quote(name) : `${quote(namespace)}.${quote(name)}`
  const stored = (name: string): ScalarField | EnumField => model.fields.get(name) as ScalarField
  const listed = (names: Iterable<string>): string =>
    Array.from(names, (name) => quote(stored(name).column)).join(', ')
  const compares = compared.length > 0 && tx.mayReadOldRows
  const columns = listed(new Set([...model.key, ...(compares ? compared : [])]))
  // The weaker lock lets other transactions go on adding rows that point at these.
  const mode = isMysql || operation.deletes ? 'FOR UPDATE' : 'FOR NO KEY UPDATE'

  const size = Math.min(KEYS_PER_STATEMENT, Math.floor(tx.bindLimit / model.key.length))
  let isCurrent = true
  for (const piece of piecesOf(rows, size)) {
    const values: unknown[] = []
    const bind = (field: ScalarField | EnumField, value: unknown): string => {
      const at = values.push(field.kind === 'enum' ? field.enum.values.get(value as string) : value)
      if (isMysql) return '?'
      // Prisma's own engine binds these as text.
      if (field.kind === 'enum')
        return `$${at}::text::${qualified(field.enum.dbName, field.enum.namespace)}`
      return field.native?.name === 'Uuid' ? `$${at}::text::uuid` : `$${at}`
    }
    const keys = piece.map(
      (row) => `(${model.key.map((name) => bind(stored(name), row[name])).join(', ')})`,
    )
    const key = listed(model.key)
    const sql = `SELECT ${columns} FROM ${qualified(model.table, model.namespace)} WHERE (${key}) IN (${keys.join(', ')}) ORDER BY ${key}`
    const current = await tx.sendSql(`${sql} ${mode}`, values)
    if (compares && isCurrent) isCurrent = textOf(current) === textOf(await tx.sendSql(sql, values))
  }
  return isCurrent
}

function textOf(rows: unknown): string {
  return (rows as Args[]).map((row) => idOf(Object.keys(row), row)).join()
}

export function changedMeanwhile({ name }: Model): ExpressionifyError {
  return new ExpressionifyError(
    'conflict',
    `Another transaction has changed a row of ${name} that this write tests, and this transaction still sees the row as it was.`,
    "Nothing was changed. Try the transaction again, or give it { isolationLevel: 'ReadCommitted' }.",
  )
}
