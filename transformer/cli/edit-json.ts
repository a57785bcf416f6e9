// Edits that only insert text, so that a file keeps its comments and layout.
import { createScanner, parseTree, type Node } from 'jsonc-parser'
import { newlineOf } from './files.js'
import { UsageError } from './terminal.js'

/** Undefined for a file that is empty, or holds only comments. */
export function rootOf(text: string, file: string): Node | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true })
  if (root && root.type !== 'object') throw new UsageError(`${file} does not hold a JSON object.`)
  return root
}

export function childOf(
  parent: Node | undefined,
  key: string,
  type: Node['type'],
  file: string,
): Node | undefined {
  // Of two equal keys, the last one counts.
  const node = parent?.children?.findLast((each) => each.children?.[0]?.value === key)
    ?.children?.[1]
  if (!node || node.type === type) return node
  throw new UsageError(
    `"${key}" in ${file} is not an ${type}. Correct or remove it, and try again.`,
  )
}

export function oneLine(value: unknown): string {
  // In ASCII, which suits the file whatever its encoding.
  return JSON.stringify(value, null, 1)
    .replace(/\n */g, ' ')
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** Adds a last item to an object or an array, laid out like the items before it. */
export function append(text: string, container: Node, item: string): string {
  const newline = newlineOf(text)
  const unit = /^([ \t]+)"/m.exec(text)?.[1] ?? '  '
  const lineAt = (offset: number): string => text.slice(text.lastIndexOf('\n', offset) + 1, offset)
  const indentAt = (offset: number): string => /^[ \t]*/.exec(lineAt(offset))?.[0] ?? ''
  const close = container.offset + container.length - 1
  const last = container.children?.at(-1)
  const end = last ? last.offset + last.length : container.offset + 1
  const hasComma = last !== undefined && text[nextToken(text, end)] === ','
  const head = `${text.slice(0, end)}${last && !hasComma ? ',' : ''}`
  const gap = text.slice(end, close)
  const [comments, space] = [gap.trimEnd(), gap.slice(gap.trimEnd().length)]
  const added = `${item}${hasComma ? ',' : ''}`

  const isOneLine = last ? !gap.includes('\n') : !text.trim().includes('\n') && text.trim() !== '{}'
  if (isOneLine) return `${head}${comments}${last ? ' ' : ''}${added}${space}${text.slice(close)}`
  const outer = indentAt(container.offset)
  const indent = last && !lineAt(last.offset).trim() ? indentAt(last.offset) : outer + unit
  const tail = space.includes('\n') ? space : newline + outer
  return `${head}${comments}${newline}${indent}${added}${tail}${text.slice(close)}`
}

function nextToken(text: string, position: number): number {
  const scanner = createScanner(text, true)
  scanner.setPosition(position)
  scanner.scan()
  return scanner.getTokenOffset()
}
