import type { Progress } from '../database/worker.js'
import type { ComparedRow, Comparison } from '../runner/report.js'
import { byId, element, emptyState } from './dom.js'

const differs = ({ database, memory, hasOtherValues = false }: ComparedRow): boolean =>
  hasOtherValues || database !== (memory === true)

function setVerdict(state: 'agree' | 'differ' | 'idle', text: string): void {
  byId('verdict').dataset.state = state
  byId('verdict').textContent = text
}

function show(content: HTMLElement): void {
  byId('loading').hidden = true
  byId('rows').hidden = false
  byId('rows').replaceChildren(content)
}

export function showProgress({ label, done }: Progress): void {
  byId('progress-label').textContent = label
  byId<HTMLProgressElement>('progress').value = done
}

export function showLoading(): void {
  setVerdict('idle', 'Loading')
  byId('loading').hidden = false
  byId('rows').hidden = true
}

export function showNoRows(reason: string): void {
  setVerdict('idle', 'Not run')
  show(emptyState(reason))
}

export function showRows({ columns, rows, isUpdate = false }: Comparison): void {
  const differing = rows.filter(differs).length
  const returned = rows.filter(({ database }) => database).length
  if (differing > 0) setVerdict('differ', `Rows differ: ${differing} of ${rows.length}`)
  else
    setVerdict(
      'agree',
      `Rows agree: both ${isUpdate ? 'update' : 'keep'} ${returned} of ${rows.length}`,
    )

  const head = element(
    'tr',
    {},
    ...columns.map((name) => element('th', { scope: 'col' }, name)),
    ...['PostgreSQL', 'In memory'].map((name) =>
      element('th', { scope: 'col', class: 'mark' }, name),
    ),
  )
  show(
    element(
      'table',
      {},
      element('thead', {}, head),
      element('tbody', {}, ...rows.map((row) => rowOf(row, isUpdate))),
    ),
  )
}

function rowOf(row: ComparedRow, isUpdate: boolean): HTMLElement {
  const { cells, database, memory } = row
  return element(
    'tr',
    { class: differs(row) ? 'differs' : database ? 'kept' : 'dropped' },
    ...cells.map((text) => element('td', {}, text)),
    markOf(database, isUpdate ? 'updated' : 'returned'),
    markOf(memory, isUpdate ? 'updated' : 'kept'),
  )
}

function markOf(verdict: ComparedRow['memory'], word: string): HTMLElement {
  if (verdict === true) return element('td', { class: 'mark yes' }, word)
  if (verdict === 'throws') return element('td', { class: 'mark' }, 'throws')
  return element('td', { class: 'mark', 'aria-label': `not ${word}` }, '–')
}
