import { isSameRow, isVisible, possibleRows } from './rows.js'

/** Checks the rows that a call read, also where its transaction was later rolled back. */
export function judgeResult({ drawn }, { step: call, value }) {
  const fault = (name) => ({ fault: name, call })
  const [{ model, kind, matches }] = call.effects
  if (value === null || value === undefined) return fault('a call gives no result')
  const rows = [value].flat()
  const related = rows.flatMap((row) => row.cards ?? row.account ?? [])
  if (call.args.include?.account && rows.some(({ account }) => !account))
    return fault('a required relation is missing')
  // A write may hide its own row, and still returns it.
  if (![...(kind === 'read' ? rows : []), ...related].every((row) => isVisible(call, row)))
    return fault('a hidden row is returned')
  if (kind !== 'read') return undefined

  const possible = possibleRows(drawn, call, model)
  const isPossible = (row) => possible.get(row.id)?.some((state) => isSameRow(model, state, row))
  if (!rows.every((row) => matches(row) && isPossible(row))) return fault('a wrong row is returned')
  const passes = (row) => row && matches(row) && isVisible(call, row)
  const accounts = call.args.include?.account && possibleRows(drawn, call, 'Account')
  const keepsAccount = ({ accountId }) =>
    !accounts || accounts.get(accountId).every((account) => account && isVisible(call, account))
  for (const [id, states] of possible) {
    const isCertain = states.every((row) => passes(row) && keepsAccount(row))
    if (isCertain && !rows.some((row) => row.id === id)) return fault('a matching row is left out')
  }
}
