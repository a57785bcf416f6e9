import { readFileSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { format, resolveConfig } from 'prettier'
import { root } from '../scripts/fresh.js'
import { chart, crossTable, publishedTable, summaryOf } from './report.js'
import { SUITES } from './suites.js'

async function edit(file, change) {
  const path = join(root, file)
  const text = change(readFileSync(path, 'utf8'))
  writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }))
}

/** Replaces what stands between a suite's two comments. A new suite gets a section before "Size". */
function withSection(text, name, title, body) {
  const [start, end] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`]
  const section = [start, body, end].join('\n\n')
  return text.includes(start)
    ? text.slice(0, text.indexOf(start)) + section + text.slice(text.indexOf(end) + end.length)
    : text.replace(/^## Size$/m, (size) => `## ${title}\n\n${section}\n\n${size}`)
}

/** Replaces the figure in the README's row for a headline, and keeps the caveat beside it. */
function withRow(text, headline, summary) {
  const lines = text.split('\n')
  const at = lines.findIndex((line) => line.startsWith(`| ${headline} `))
  if (at < 0) throw new Error(`The README's table of speeds has no row "${headline}".`)
  return lines.with(at, lines[at].split('|').with(2, ` ${summary} `).join('|')).join('\n')
}

/** Rewrites one suite's figures in the manual and the README, and leaves the others as they are. */
export async function publish(name, figures) {
  const { title, headline, byAgainst } = SUITES[name]
  const summary = summaryOf(figures)
  const machine = `Measured with Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model.trim()}`
  const table = byAgainst ? crossTable(figures) : publishedTable(figures)
  const body = summary ? `${machine}${headline ? `: ${summary}` : ''}.\n\n${table}` : table
  await edit('docs/benchmarks.md', (text) => withSection(text, name, title, body))
  if (headline && summary) await edit('README.md', (text) => withRow(text, headline, summary))
  if (name === 'rules') writeFileSync(join(root, 'docs/benchmarks.svg'), chart(figures))
}
