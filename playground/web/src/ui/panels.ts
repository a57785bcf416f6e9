import type { Outcome } from '../pipeline.js'
import type { Problem } from '../problem.js'
import type { Bound, Output, Outputs } from '../runner/report.js'
import { SCHEMAS } from '../schemas.js'
import type { Settings } from '../settings.js'
import { byId, caption, element, emptyState } from './dom.js'
import type { Editor } from './editor.js'
import { codeBlock, type Language } from './highlight.js'
import { treeView } from './tree-view.js'

const OUTPUTS: (keyof Outputs)[] = ['condition', 'where', 'sql', 'mongodb', 'elasticsearch']
const PANELS = ['javascript', 'tree', ...OUTPUTS]
const MOST_VALUES = 100

/** Keeps the scroll position, so that one can watch a line change while typing. */
function fill(id: string, ...content: HTMLElement[]): void {
  const panel = byId(id)
  const top = panel.querySelector('.code')?.scrollTop ?? 0
  panel.classList.remove('stale')
  panel.replaceChildren(...content)
  panel.querySelector('.code')?.scrollTo({ top })
}

export function clearPanels(reason: string): void {
  for (const id of PANELS) fill(id, emptyState(reason))
}

export function showSchema(provider: Settings['provider']): void {
  const blocks = [/^model [^]*?^}/gm, /^enum [^]*?^}/gm].flatMap(
    (kind) => SCHEMAS[provider].match(kind) ?? [],
  )
  fill('schema', codeBlock(blocks.join('\n\n'), 'prisma'))
}

export function showProblems(problems: readonly Problem[], editor: Editor): void {
  editor.underline(problems)
  const place = ({ range }: Problem) => (range ? `line ${editor.lineAt(range.from)}` : '')
  byId('problems').hidden = problems.length === 0
  byId('problems').replaceChildren(...problems.map((each) => problemView(each, place(each))))
}

/** `reason` stands in for whatever was not made. */
export function showPanels(
  { compiled: { emitted, outlines, problems }, report }: Outcome,
  { provider }: Settings,
  editor: Editor,
  reason: string,
): void {
  if (emitted === undefined || !outlines) {
    // Half-typed code is normal, so the last results stay, dimmed.
    if (problems[0]?.code !== 'syntax' || !byId('javascript').querySelector('.code')) {
      return clearPanels(reason)
    }
    return PANELS.forEach((id) => byId(id).classList.add('stale'))
  }
  const emittedCaption = 'What the build emits: each function keeps its body, and gains a tree.'
  fill('javascript', caption(emittedCaption), codeBlock(emitted, 'javascript'))
  if (outlines.length === 0) fill('tree', emptyState('No function has a tree.'))
  else {
    const treeCaption = 'Made at build time. Point at a node to see its source.'
    fill('tree', caption(treeCaption), treeView(outlines, editor.spotlight))
  }
  for (const id of OUTPUTS) {
    const output = report?.outputs?.[id]
    const language = id === 'sql' ? provider : 'expression'
    fill(id, ...(output ? outputView(output, language) : [emptyState(reason)]))
  }
}

function outputView(output: Output, language: Language): HTMLElement[] {
  if ('problem' in output) {
    const refusal = problemView({ ...output.problem, severity: 'warning' }, '')
    return [caption('This target refuses the function.'), refusal]
  }
  const notes = (output.notes ?? []).map((note) => element('p', { class: 'note' }, note))
  const bound = output.bound?.length ? [boundView(output.bound)] : []
  return [caption(output.caption), codeBlock(output.code, language), ...notes, ...bound]
}

function boundView(bound: readonly Bound[]): HTMLElement {
  const items = bound
    .slice(0, MOST_VALUES)
    .map(({ name, value }) => element('li', {}, element('b', {}, name), ` ${value}`))
  if (bound.length > MOST_VALUES)
    items.push(element('li', {}, `… ${bound.length - MOST_VALUES} more`))
  return element('ul', { class: 'bound', 'aria-label': 'Bound values' }, ...items)
}

function problemView({ severity, code, message, hint }: Problem, place: string): HTMLElement {
  return element(
    'div',
    { class: `problem ${severity}` },
    element('p', {}, element('code', {}, code), ' ', element('small', {}, place)),
    element('p', {}, message),
    element('p', { class: 'hint' }, hint ?? ''),
  )
}
