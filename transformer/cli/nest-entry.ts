import { getNodeValue, parse, type Node, type ParseError } from 'jsonc-parser'
import { append, childOf, rootOf } from './edit-json.js'
import { UsageError } from './terminal.js'

const PLUGIN = 'prisma-expressionify/nest'

function isEntry(node: Node): boolean {
  const value = getNodeValue(node) as string | { readonly name?: unknown } | null
  return (typeof value === 'string' ? value : value?.name) === PLUGIN
}

/** The text of nest-cli.json with the plugin's entry. */
export function withNestEntry(text: string, file: string): string {
  const errors: ParseError[] = []
  parse(text, errors, { allowTrailingComma: true })
  const root = rootOf(text, file)
  if (!root || errors.length > 0)
    throw new UsageError(`${file} cannot be read as JSON. Correct it, and try again.`)
  const add = (container: Node, item: string): string =>
    withNestEntry(append(text, container, item), file)
  const optionsIn = (parent: Node | undefined): Node | undefined =>
    childOf(parent, 'compilerOptions', 'object', file)

  const options = optionsIn(root)
  if (!options) return add(root, '"compilerOptions": {}')
  if (!childOf(options, 'plugins', 'array', file)) return add(options, `"plugins": ["${PLUGIN}"]`)

  // In a monorepo, a project's own list replaces the root's.
  const projects = childOf(root, 'projects', 'object', file)?.children ?? []
  const lacking = [options, ...projects.map((project) => optionsIn(project.children?.[1]))]
    .map((each) => childOf(each, 'plugins', 'array', file))
    .find((plugins) => plugins && !plugins.children?.some(isEntry))
  return lacking ? add(lacking, `"${PLUGIN}"`) : text
}

interface Project {
  readonly compilerOptions?: { readonly builder?: string | { readonly type?: string } }
  readonly projects?: Readonly<Record<string, Project | null>>
}

/** The builders that nest-cli.json names, for any of its projects. */
export function nestBuilders(text: string): string[] {
  const root = parse(text) as Project
  return [root, ...Object.values(root.projects ?? {})].flatMap((project) => {
    const builder = project?.compilerOptions?.builder
    return (typeof builder === 'string' ? builder : builder?.type) ?? []
  })
}
