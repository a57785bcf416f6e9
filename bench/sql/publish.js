import { readFileSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { format, resolveConfig } from 'prettier'
import { root } from '../../scripts/fresh.js'
import { median } from '../measure.js'

async function edit(file, pattern, replacement) {
  const path = join(root, file)
  const text = readFileSync(path, 'utf8')
  if (!pattern.test(text)) throw new Error(`${file} has no place that matches ${pattern}.`)
  const changed = text.replace(pattern, (_, start, end) => start + replacement + end)
  writeFileSync(path, await format(changed, { ...(await resolveConfig(path)), filepath: path }))
}

/** Replaces the SQL suite's table in the manual, and its row in the README. */
export async function publishSql(figures) {
  const databases = [...new Set(figures.map(({ against }) => against))]
  const ratioOf = (work, database) =>
    figures.find((it) => it.work === work && it.against === database)?.ratio.toFixed(2) ?? ''
  const table = [
    ['Rule', ...databases],
    ['-', ...databases.map(() => '-:')],
    ...[...new Set(figures.map(({ work }) => work))].map((work) => [
      work,
      ...databases.map((database) => ratioOf(work, database)),
    ]),
  ].map((cells) => `| ${cells.join(' | ')} |`)

  const ratios = figures.map(({ ratio }) => ratio)
  const summary = `${median(ratios).toFixed(2)} times as long at the median, and ${Math.max(...ratios).toFixed(1)} at worst`
  const machine = `${cpus().length} cores of ${cpus()[0].model.trim()}`
  await edit(
    'docs/benchmarks.md',
    /(<!-- sql -->)[^]*(<!-- end of sql -->)/,
    `\n\nOn ${machine}, the package's SQL takes ${summary}.\n\n${table.join('\n')}\n\n`,
  )
  await edit('README.md', /(^\| SQL for counts[^|]*\|)[^|]*(\|)/m, ` ${summary} `)
}
