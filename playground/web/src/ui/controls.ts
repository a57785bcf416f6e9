import { EXAMPLES, exampleWith } from '../examples.js'
import { PROVIDERS, readSettings, TEXT_MODES, type Settings } from '../settings.js'
import type { Draft } from '../address.js'
import { byId, element } from './dom.js'

interface Handlers {
  onExample(code: string): void
  onSettings(): void
  /** Gives the address to copy. */
  onShare(): string
}

export interface Controls {
  settings(): Settings
  show(draft: Draft): void
}

function menu(id: string, choices: readonly (readonly [string, string])[]): HTMLSelectElement {
  const select = byId<HTMLSelectElement>(id)
  select.append(...choices.map(([value, title]) => element('option', { value }, title)))
  return select
}

export function showNotice(text: string): void {
  byId('notice').textContent = text
  byId('notice').hidden = !text
}

export function createControls({ onExample, onSettings, onShare }: Handlers): Controls {
  const example = menu(
    'example',
    EXAMPLES.map(({ id, title }) => [id, title]),
  )
  example.prepend(element('option', { value: '', disabled: '', hidden: '' }, 'Edited code'))
  example.onchange = () => onExample(EXAMPLES.find(({ id }) => id === example.value)!.code)

  const provider = menu('provider', Object.entries(PROVIDERS))
  const text = menu('text', Object.entries(TEXT_MODES))
  provider.onchange = text.onchange = onSettings

  const share = byId('share')
  const label = share.textContent
  share.onclick = async () => {
    const address = onShare()
    try {
      await navigator.clipboard.writeText(address)
      share.textContent = 'Copied'
      setTimeout(() => (share.textContent = label), 2000)
    } catch {
      showNotice('The browser did not allow copying. The address bar holds the same link.')
    }
  }

  return {
    settings: () => readSettings(provider.value, text.value),
    show(draft) {
      example.value = exampleWith(draft.code)?.id ?? ''
      provider.value = draft.provider
      text.value = draft.text
    },
  }
}
