import { createScanner, getNodeValue, parseTree, type Node } from 'jsonc-parser'
import { UsageError } from './terminal.js'

const PLUGIN = 'prisma-expressionify/transformer'
/** ts-patch reads `transform`, and the editor reads `name`. */
const ENTRY = { transform: PLUGIN, name: PLUGIN }

function isEntry(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.values(value).includes(PLUGIN)
}

/**
 * The text of a tsconfig file with the plugin's entry. Text is only inserted, so comments and layout
 * stay. A `plugins` list replaces an inherited one, so a new list repeats the `inherited` entries.
 */
export function withPluginEntry(text: string, inherited: readonly unknown[], file: string): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n'
  const layout = { newline, unit: /^([ \t]+)"/m.exec(text)?.[1] ?? '  ' }
  const { root, options, plugins } = locate(text, file)
  const add = (container: Node, item: string): string =>
    withPluginEntry(append(text, container, item, layout), inherited, file)

  if (!root) {
    const separator = /[^\n]$/.test(text) ? newline : ''
    return withPluginEntry(`${text}${separator}{}${newline}`, inherited, file)
  }
  if (!plugins && inherited.some(isEntry)) return text
  if (!options) return add(root, '"compilerOptions": {}')
  if (!plugins) {
    return [...inherited, ENTRY].reduce<string>(
      (sofar, entry) => append(sofar, locate(sofar, file).plugins as Node, oneLine(entry), layout),
      append(text, options, '"plugins": []', layout),
    )
  }
  const entry = plugins.children?.find((node) => isEntry(getNodeValue(node)))
  if (!entry) return add(plugins, oneLine(ENTRY))
  const missing = Object.keys(ENTRY).find((key) => !(key in getNodeValue(entry)))
  return missing ? add(entry, `"${missing}": "${PLUGIN}"`) : text
}

function locate(text: string, file: string): Partial<Record<'root' | 'options' | 'plugins', Node>> {
  const child = (parent: Node | undefined, key: string, type: Node['type']): Node | undefined => {
    // Of two equal keys, the last one counts.
    const node = parent?.children?.findLast((each) => each.children?.[0]?.value === key)
      ?.children?.[1]
    if (!node || node.type === type) return node
    throw new UsageError(
      `"${key}" in ${file} is not an ${type}. Correct or remove it, and try again.`,
    )
  }
  const root = parseTree(text, [], { allowTrailingComma: true })
  if (root && root.type !== 'object') throw new UsageError(`${file} does not hold a JSON object.`)
  const options = child(root, 'compilerOptions', 'object')
  return { root, options, plugins: child(options, 'plugins', 'array') }
}

interface Layout {
  readonly newline: string
  readonly unit: string
}

function oneLine(value: unknown): string {
  // In ASCII, which suits the file whatever its encoding.
  return JSON.stringify(value, null, 1)
    .replace(/\n */g, ' ')
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** Adds a last item to an object or an array, laid out like the items before it. */
function append(text: string, container: Node, item: string, { newline, unit }: Layout): string {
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
