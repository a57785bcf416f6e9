import { javascriptLanguage } from '@codemirror/lang-javascript'
import { MySQL, PostgreSQL, SQLite } from '@codemirror/lang-sql'
import { StreamLanguage } from '@codemirror/language'
import { highlightCode, tagHighlighter, tags } from '@lezer/highlight'
import { element } from './dom.js'

export const highlighter = tagHighlighter([
  { tag: [tags.keyword, tags.meta], class: 'keyword' },
  { tag: [tags.string, tags.regexp], class: 'string' },
  { tag: [tags.number, tags.bool, tags.null, tags.special(tags.name)], class: 'constant' },
  { tag: tags.comment, class: 'comment' },
  { tag: tags.blockComment, class: 'tag' },
  { tag: [tags.typeName, tags.className], class: 'type' },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], class: 'call' },
  // SQL's quoted names.
  { tag: tags.special(tags.string), class: 'name' },
])

const PRISMA_TOKENS = Object.entries({
  comment: /^\/\/.*/,
  string: /^"[^"]*"/,
  meta: /^@@?[\w.]+/,
  keyword: /^(model|enum)\b/,
  number: /^(\d+|true|false)\b/,
  typeName: /^[A-Z][a-z]\w*/,
})

const prisma = StreamLanguage.define({
  token(stream) {
    const found = PRISMA_TOKENS.find(([, pattern]) => stream.match(pattern))
    if (!found) stream.match(/^(\w+|[^])/)
    return found?.[0] ?? null
  },
})

const PARSERS = {
  javascript: javascriptLanguage.parser,
  expression: javascriptLanguage.parser.configure({ top: 'SingleExpression' }),
  postgresql: PostgreSQL.language.parser,
  mysql: MySQL.language.parser,
  sqlite: SQLite.language.parser,
  prisma: prisma.parser,
}

export type Language = keyof typeof PARSERS

/** Longer text would make typing slow. */
const LONGEST = 50_000

export function codeBlock(whole: string, language: Language): HTMLElement {
  const code = whole.slice(0, LONGEST)
  const block = element('pre', { class: 'code', tabindex: '0' })
  highlightCode(
    code,
    PARSERS[language].parse(code),
    highlighter,
    (text, style) => block.append(style ? element('span', { class: style }, text) : text),
    () => block.append('\n'),
  )
  if (whole.length > LONGEST) block.append(`\n… ${whole.length - LONGEST} more characters`)
  return block
}
