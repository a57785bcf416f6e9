import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { javascript } from '@codemirror/lang-javascript'
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language'
import { lintKeymap, setDiagnostics } from '@codemirror/lint'
import { EditorState, StateEffect, StateField } from '@codemirror/state'
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view'
import type { Problem, Range } from '../problem.js'
import { highlighter } from './highlight.js'

export interface Editor {
  code(): string
  /** Also forgets the history, so that undo cannot bring back code that was not allowed to run. */
  load(code: string): void
  underline(problems: readonly Problem[]): void
  spotlight(range: Range | undefined): void
  lineAt(offset: number): number
}

const setSpotlight = StateEffect.define<Range | undefined>()
const SPOTLIGHT = Decoration.mark({ class: 'spotlight' })

const spotlight = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged }) {
    for (const effect of effects) {
      if (!effect.is(setSpotlight)) continue
      const range = effect.value
      const isShown = range && range.from < range.to
      return Decoration.set(isShown ? SPOTLIGHT.range(range.from, range.to) : [])
    }
    return docChanged ? Decoration.none : marks
  },
  provide: (field) => EditorView.decorations.from(field),
})

export function createEditor(parent: HTMLElement, onEdit: () => void): Editor {
  const extensions = [
    lineNumbers(),
    highlightSpecialChars(),
    history(),
    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    javascript({ typescript: true }),
    syntaxHighlighting(highlighter),
    spotlight,
    // Tab is left to the browser, so that the editor is no keyboard trap.
    keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ 'aria-label': 'TypeScript code' }),
    EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
  ]
  const view = new EditorView({ parent, extensions })
  const within = (offset: number) => Math.min(offset, view.state.doc.length)
  const clip = ({ from, to }: Range): Range => ({ from: within(from), to: within(to) })

  return {
    code: () => view.state.doc.toString(),
    load: (doc) => view.setState(EditorState.create({ doc, extensions })),
    underline(problems) {
      const diagnostics = problems.flatMap(({ range, severity, message, hint = '' }) =>
        range ? { ...clip(range), severity, message: `${message} ${hint}` } : [],
      )
      view.dispatch(setDiagnostics(view.state, diagnostics))
    },
    spotlight(range) {
      view.dispatch({ effects: setSpotlight.of(range && clip(range)) })
      if (!range) return
      // Only the editor scrolls: on a narrow screen, moving the page would take the tree away.
      const { top, bottom } = view.lineBlockAt(within(range.from))
      const { scrollTop, clientHeight } = view.scrollDOM
      if (top < scrollTop || bottom > scrollTop + clientHeight) view.scrollDOM.scrollTop = top
    },
    lineAt: (offset) => view.state.doc.lineAt(within(offset)).number,
  }
}
