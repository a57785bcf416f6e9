import { newlineOf } from './files.js'
import { UsageError } from './terminal.js'

const HOOK = 'prisma-expressionify/register'
const ENTRY = `preload = ["${HOOK}"]`

const TABLE = /^[ \t]*\[{1,2}[ \t]*([\w."'@-]+)[ \t]*\]{1,2}[ \t]*(?:#.*)?\r?$/gm
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`
const PRELOAD = new RegExp(
  String.raw`^([ \t]*["']?preload["']?[ \t]*=[ \t]*)(?:(${STRING})|\[((?:${STRING}|#.*\n|[\s,])*)\])?`,
  'm',
)

/** The text of bunfig.toml with the hook preloaded for `bun run`, and for `bun test`, which has its own list. */
export function withBunEntry(text: string, file: string): string {
  const newline = newlineOf(text)
  const tables = [...text.matchAll(TABLE)]
  const topEnd = tables[0]?.index ?? text.length
  const top = text.slice(0, topEnd)
  const refuse = (): never => {
    throw new UsageError(
      `${file} is laid out in a way that init cannot edit. Add ${ENTRY} at its top and under [test] yourself.`,
    )
  }
  if (/^[ \t]*test[ \t]*[.=]/m.test(top)) refuse()

  /** The hook goes first, so that it sees what the other preloads import. */
  const withEntry = (section: string): string => {
    const [whole, key, single, items] = PRELOAD.exec(section) ?? []
    if (whole === undefined) return `${ENTRY}${newline}${section}`
    const others = single ?? items ?? refuse()
    if (others.replace(/#.*/g, '').includes(HOOK)) return section
    const gap = others.trim() ? `,${/^\s/.test(others) ? '' : ' '}` : ''
    return section.replace(PRELOAD, () => `${key}["${HOOK}"${gap}${others}]`)
  }

  const position = tables.findIndex(([, name = '']) => /^["']?test["']?$/.test(name))
  const header = tables[position]
  if (!header) {
    const body = withEntry(top) + text.slice(topEnd)
    return `${body}${body.endsWith('\n') ? '' : newline}${newline}[test]${newline}${ENTRY}${newline}`
  }
  const lineEnd = text.indexOf('\n', header.index)
  if (lineEnd < 0) return withBunEntry(text + newline, file)
  const end = tables[position + 1]?.index ?? text.length
  const tests = withEntry(text.slice(lineEnd + 1, end))
  return withEntry(top) + text.slice(topEnd, lineEnd + 1) + tests + text.slice(end)
}
