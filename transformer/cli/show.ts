import { resolve } from 'node:path'
import type { Span, Tree } from '../../runtime/ir/tree.js'
import { loadCompiler } from '../load-compiler.js'
import { projectPath } from '../project-path.js'
import { transformSource } from '../transform-source.js'
import { isFile } from './files.js'
import type { Arguments } from './run.js'
import { exitCodeFor, paint, printReport, UsageError, type Terminal } from './terminal.js'

export function show({ paths: [name = ''], json }: Arguments, terminal: Terminal): number {
  const { cwd, stdout, stderr } = terminal
  const path = resolve(cwd, name)
  if (!isFile(path)) throw new UsageError(`${name} is not a file.`)
  if (!/\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`${name} is neither a TypeScript nor a JavaScript file.`)
  }
  const text = loadCompiler().sys.readFile(path)
  if (text === undefined) throw new UsageError(`${name} cannot be read.`)
  const { code, trees, diagnostics } = transformSource(text, path, { file: projectPath(path) })

  if (json) {
    stdout.write(`${JSON.stringify({ code, trees }, null, 2)}\n`)
  } else {
    stdout.write(`${paint(stdout, 'bold', '// Emitted code')}\n${code.trimEnd()}\n`)
    for (const tree of trees) {
      const heading = `// Tree of ${tree.name ?? 'the function'} at ${tree.file}:${tree.line}:${tree.column}`
      stdout.write(`\n${paint(stdout, 'bold', heading)}\n${outline(tree, tree.root).join('\n')}\n`)
    }
  }
  for (const diagnostic of diagnostics) {
    printReport(terminal, stderr, { ...diagnostic, file: path }, text)
  }
  if (trees.length === 0) stderr.write(`Nothing in ${name} is left to transform.\n`)
  return exitCodeFor(diagnostics)
}

const isNode = (value: unknown): value is object => typeof value === 'object' && value !== null

/** One line for each node, with its plain fields, and its children indented beneath it. */
function outline(tree: Tree, node: object, label = ''): string[] {
  const { kind, slot, ...fields } = node as { kind?: string; slot?: number; at?: Span }
  const words = [label, kind, slot === undefined ? undefined : tree.captures[slot]]
  const children: string[] = []
  for (const [key, value] of Object.entries<unknown>(fields)) {
    if (key === 'at' || key === 'locals') continue
    const items: unknown[] = Array.isArray(value) ? value : [value]
    if (!items.some(isNode)) words.push(`${key}=${JSON.stringify(value)}`)
    for (const [index, item] of items.entries()) {
      const name = Array.isArray(value) ? `${key}[${index}]:` : `${key}:`
      if (isNode(item)) children.push(...outline(tree, item, name))
    }
  }
  return [words.filter(Boolean).join(' '), ...children.map((line) => `  ${line}`)]
}
