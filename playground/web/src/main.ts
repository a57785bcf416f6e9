import { fromFragment, toFragment, type Draft } from './address.js'
import { EXAMPLES } from './examples.js'
import { startPipeline, type Outcome } from './pipeline.js'
import { messageOf } from './problem.js'
import { createScheduler } from './scheduler.js'
import { createControls, showNotice } from './ui/controls.js'
import { byId } from './ui/dom.js'
import { createEditor } from './ui/editor.js'
import { clearPanels, showPanels, showProblems, showSchema } from './ui/panels.js'
import { showLoading, showNoRows, showProgress, showRows } from './ui/rows.js'
import { setUpTabs } from './ui/tabs.js'
import { setUpTheme } from './ui/theme.js'

const TYPING_PAUSE = 200

/** Code that may run without a click: the examples, and what was already running in this tab. */
const trusted = new Set(EXAMPLES.map(({ code }) => code))
let mayRun = false
let databaseFailure: string | undefined

const pipeline = startPipeline(showProgress)
const refresh = createScheduler(update, (busy) => {
  document.querySelector('main')!.ariaBusy = String(busy)
})
const editor = createEditor(byId('editor'), () => {
  controls.show(currentDraft())
  saveAddress(TYPING_PAUSE)
  refresh(TYPING_PAUSE)
})
const controls = createControls({
  onExample(code) {
    // A new history entry, so that Back returns to the edited code.
    const draft = { ...currentDraft(), code }
    writeAddress()
    history.pushState(null, '', toFragment(draft))
    open(draft)
  },
  onSettings() {
    showSchema(controls.settings().provider)
    writeAddress()
    refresh()
  },
  onShare() {
    writeAddress()
    return location.href
  },
})

const currentDraft = (): Draft => ({ code: editor.code(), ...controls.settings() })

let addressTimer: number | undefined

function writeAddress(): void {
  history.replaceState(null, '', toFragment(currentDraft()))
}

/** Browsers limit how often the address may change. */
function saveAddress(pause: number): void {
  clearTimeout(addressTimer)
  addressTimer = window.setTimeout(writeAddress, pause)
}

function allow(allowed: boolean): void {
  mayRun = allowed
  byId('consent').hidden = allowed
}

function open(draft: Draft): void {
  clearTimeout(addressTimer)
  if (mayRun) trusted.add(editor.code())
  allow(trusted.has(draft.code))
  editor.load(draft.code)
  controls.show(draft)
  showNotice('')
  showSchema(draft.provider)
  showProblems([], editor)
  refresh()
}

function openAddress(): void {
  const draft = fromFragment(location.hash)
  open(draft ?? fromFragment('')!)
  if (!draft) showNotice('This link is damaged or incomplete, so the first example is shown.')
}

async function update(isCurrent: () => boolean): Promise<void> {
  const draft = currentDraft()
  const outcome = await pipeline.process(draft, mayRun).catch(failedOutcome)
  if (!isCurrent()) return
  const { compiled, report } = outcome
  const reason = !compiled.programs
    ? 'Nothing was run, because the code has an error.'
    : !report
      ? 'Nothing runs until you choose “Run this code”.'
      : 'No result. The reason is below the code.'

  showProblems([...compiled.problems, ...(report?.problem ? [report.problem] : [])], editor)
  showPanels(outcome, draft, editor, reason)
  if (report?.comparison) showRows(report.comparison)
  else if (!report || report.problem) showNoRows(reason)
  else if (databaseFailure) showNoRows(databaseFailure)
  else showLoading()
}

function failedOutcome(error: unknown): Outcome {
  const hint = 'If this stays, reload the page. The address holds your code.'
  const message = messageOf(error)
  return { compiled: { problems: [{ severity: 'error', code: 'playground', message, hint }] } }
}

setUpTheme(byId('theme'))
document.querySelectorAll('.card').forEach(setUpTabs)
clearPanels('Loading the compiler…')
showLoading()

byId('run').onclick = () => {
  allow(true)
  // The button is gone, and the focus needs a place.
  byId('editor-tab').focus()
  refresh()
}
addEventListener('hashchange', openAddress)
openAddress()

void pipeline.loaded
  .catch((error: unknown) => {
    databaseFailure = `The database did not load. Reload the page to try again. (${messageOf(error)})`
  })
  .then(() => refresh())
