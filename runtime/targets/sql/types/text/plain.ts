// Cheap tests that find the rows on which the database's own text functions agree with JavaScript.

import type { Context } from '../../template/context.js'
import { utf16 } from './forms.js'

/** A fast path repeats its text, which pays only if that is little more than a column. */
export function isCheap({ savesNesting }: Context, text: string): boolean {
  return !savesNesting && text.length < 120 && !text.includes('SELECT')
}

export function byteLength({ dialect }: Context, text: string): string {
  return dialect === 'sqlite' ? `length(CAST(${text} AS BLOB))` : `octet_length(${text})`
}

export function characterLength({ dialect }: Context, text: string): string {
  return dialect === 'sqlite' ? `length(${text})` : `char_length(${text})`
}

export function isAscii(context: Context, text: string): string {
  return `${characterLength(context, text)} = ${byteLength(context, text)}`
}

/** Whether a text holds only ASCII from the space to the tilde. */
export function isPrintable({ dialect }: Context, text: string): string {
  if (dialect === 'sqlite') return `${text} NOT GLOB '*[^ -~]*'`
  return `${text} ${dialect === 'mysql' ? 'NOT REGEXP' : '!~'} '[^ -~]'`
}

/** Whether each character is one UTF-16 unit. */
export function hasNoPairs(context: Context, text: string): string {
  const search = {
    postgresql: String.raw`${text} !~ E'[\\U00010000-\\U0010FFFF]'`,
    sqlite: `${text} NOT GLOB '*[\u{10000}-\u{10ffff}]*'`,
    mysql: `LENGTH(${utf16(text)}) = 2 * char_length(${text})`,
  }[context.dialect]
  return `(${isAscii(context, text)} OR ${search})`
}

/** Whether the first or last character is visible ASCII, so that `trim` leaves that end alone. */
export function isVisibleAt({ dialect }: Context, text: string, end: 'first' | 'last'): string {
  if (dialect !== 'sqlite') {
    return `ascii(${end === 'first' ? text : `right(${text}, 1)`}) BETWEEN 33 AND 126`
  }
  const bytes = `CAST(${text} AS BLOB)`
  return `${end === 'first' ? bytes : `substr(${bytes}, -1)`} BETWEEN x'21' AND x'7F'`
}
