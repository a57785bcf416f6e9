import { getNodeValue, type Node } from 'jsonc-parser'
import { append, childOf, oneLine, rootOf } from './edit-json.js'
import { newlineOf } from './files.js'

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
  const newline = newlineOf(text)
  const { root, options, plugins } = locate(text, file)
  const add = (container: Node, item: string): string =>
    withPluginEntry(append(text, container, item), inherited, file)

  if (!root) {
    const separator = /[^\n]$/.test(text) ? newline : ''
    return withPluginEntry(`${text}${separator}{}${newline}`, inherited, file)
  }
  if (!plugins && inherited.some(isEntry)) return text
  if (!options) return add(root, '"compilerOptions": {}')
  if (!plugins) {
    return [...inherited, ENTRY].reduce<string>(
      (sofar, entry) => append(sofar, locate(sofar, file).plugins as Node, oneLine(entry)),
      append(text, options, '"plugins": []'),
    )
  }
  const entry = plugins.children?.find((node) => isEntry(getNodeValue(node)))
  if (!entry) return add(plugins, oneLine(ENTRY))
  const missing = Object.keys(ENTRY).find((key) => !(key in getNodeValue(entry)))
  return missing ? add(entry, `"${missing}": "${PLUGIN}"`) : text
}

function locate(text: string, file: string): Partial<Record<'root' | 'options' | 'plugins', Node>> {
  const root = rootOf(text, file)
  const options = childOf(root, 'compilerOptions', 'object', file)
  return { root, options, plugins: childOf(options, 'plugins', 'array', file) }
}
