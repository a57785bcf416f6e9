import { inspect, styleText } from 'node:util'
import { explain, type Model, type Tree } from 'prisma-expressionify'
import { statements } from './database.js'

interface Example {
  readonly title: string
  /** With `predicate`, adds its source, the inlined condition and the `where` object. */
  readonly model?: object
  readonly predicate?: (row: never) => boolean | null | undefined
  readonly query: () => PromiseLike<unknown>
}

/** The tree of every predicate that was shown. */
export const shownTrees = new Set<Tree>()

const colors = process.stdout.isTTY && process.stdout.hasColors()
const styled = (style: 'bold' | 'cyan', text: string): string =>
  colors ? styleText(style, text) : text

export function heading(title: string): void {
  console.log(`\n${styled('bold', title)}\n${'─'.repeat(title.length)}`)
}

export function section(label: string, value: unknown): void {
  const options = { colors, depth: null, breakLength: 96, compact: 8 }
  const text = typeof value === 'string' ? value : inspect(value, options)
  console.log(`${styled('cyan', label)}\n${text.replace(/^/gm, '  ')}`)
}

/** Runs a query, and prints each step from the function to the rows. */
export async function show({ title, model, predicate, query }: Example): Promise<void> {
  heading(title)
  if (model && predicate) {
    const { source, tree, condition, where } = explain(model as Model, predicate)
    if (tree) shownTrees.add(tree)
    if (tree) section('Helper', source)
    section('Inlined condition', condition)
    section('Prisma where', where)
  }
  statements.length = 0
  const result = await query()
  for (const { sql, args } of statements) {
    section('SQL sent', `${sql}\n-- ${inspect(args, { breakLength: Infinity, compact: true })}`)
  }
  section(Array.isArray(result) ? 'Rows' : 'Result', result)
}
