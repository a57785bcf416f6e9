import { EXAMPLES, exampleWith } from './examples.js'
import { DEFAULTS, readSettings, type Settings } from './settings.js'

/** All that the address holds. It is in the fragment, which browsers send to no server. */
export interface Draft extends Settings {
  readonly code: string
}

export function toFragment({ code, provider, text }: Draft): string {
  const example = exampleWith(code)
  const parts = new URLSearchParams(example ? { example: example.id } : { code: encode(code) })
  if (provider !== DEFAULTS.provider) parts.set('provider', provider)
  if (text !== DEFAULTS.text) parts.set('text', text)
  return `#${parts}`
}

/** Undefined for a damaged link. */
export function fromFragment(fragment: string): Draft | undefined {
  const parts = new URLSearchParams(fragment.slice(1))
  const encoded = parts.get('code')
  const id = parts.get('example') ?? EXAMPLES[0]!.id
  const code = encoded === null ? EXAMPLES.find((each) => each.id === id)?.code : decode(encoded)
  if (code === undefined) return undefined
  return { code, ...readSettings(parts.get('provider'), parts.get('text')) }
}

function encode(code: string): string {
  const bytes = Array.from(new TextEncoder().encode(code), (byte) => String.fromCharCode(byte))
  return btoa(bytes.join('')).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

function decode(encoded: string): string | undefined {
  try {
    const binary = atob(encoded.replaceAll('-', '+').replaceAll('_', '/'))
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0))
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}
