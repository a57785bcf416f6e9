import { readFileSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { format, resolveConfig } from 'prettier'
import { root } from '../scripts/fresh.js'

const shown = (ratio) => (ratio < 0.1 ? ratio.toPrecision(2) : ratio.toFixed(ratio < 10 ? 2 : 0))
/** A ratio is held against its target at the precision to which that is stated: 1.05, or 1.0. */
function isMet({ ratio, target }) {
  const digits = target === 1 ? 1 : 2
  return Number(ratio.toFixed(digits)) <= Number(target.toFixed(digits))
}

const COLUMNS = {
  Work: ({ work }) => work,
  Against: ({ against }) => against,
  Ratio: ({ ratio }) => ratio && shown(ratio),
  Target: (figure) =>
    figure.target && `${shown(figure.target)}, ${isMet(figure) ? 'met' : '**missed**'}`,
  Measured: ({ detail }) => detail,
}
/** Targets are for those who work on the package, so the manual leaves them out. */
const PUBLISHED = Object.keys(COLUMNS).filter((name) => name !== 'Target')

/** A Markdown table, without the columns that no figure fills. */
function table(figures, columns) {
  const names = columns.filter((name) => figures.some(COLUMNS[name]))
  const alignments = names.map((name) => (name === 'Ratio' ? '-:' : '-'))
  const rows = figures.map((figure) => names.map((name) => COLUMNS[name](figure) ?? ''))
  return [names, alignments, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}

export const report = (figures) => table(figures, Object.keys(COLUMNS))

/** A bar for each figure, with a tick where both sides would take the same time. */
function chart(figures) {
  const [left, scale, step] = [430, 240, 26]
  const rows = figures.map(({ work, against, ratio }, index) => {
    const y = 44 + index * step
    const end = left + Math.max(ratio, 1) * scale
    return `<text x="${left - 10}" y="${y + 13}" text-anchor="end">${work} ÷ ${against}</text>
<rect x="${left}" y="${y}" width="${(ratio * scale).toFixed(1)}" height="18" rx="2" fill="#2f7d6d"/>
<path d="M${left + scale} ${y - 2}v22" stroke="#222" stroke-width="2"/>
<text x="${(end + 8).toFixed(1)}" y="${y + 13}">${shown(ratio)}</text>`
  })
  const height = 56 + figures.length * step
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 ${height}" font-family="system-ui, sans-serif" font-size="12" fill="#222">
<rect width="800" height="${height}" fill="#fff"/>
<text x="400" y="24" text-anchor="middle" font-size="14" font-weight="600">Our time as a multiple of theirs. Shorter is better; the tick marks equal time.</text>
${rows.join('\n')}
</svg>
`
}

function replaceSection(text, name, ...paragraphs) {
  const section = new RegExp(`(<!-- ${name} -->)[^]*(<!-- end of ${name} -->)`)
  return text.replace(section, (_, start, end) => [start, ...paragraphs, end].join('\n\n'))
}

/** Replaces the figures and the chart in the docs. */
export async function publish({ size, ...timedSuites }) {
  const path = join(root, 'docs/benchmarks.md')
  const machine = `Measured with Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model.trim()}.`
  const timed = Object.values(timedSuites).flat()
  let text = readFileSync(path, 'utf8')
  text = replaceSection(text, 'figures', machine, table(timed, PUBLISHED))
  text = replaceSection(text, 'sizes', table(size, PUBLISHED))
  writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }))
  const headlines = timed.filter(({ target, charted }) => target || charted)
  writeFileSync(join(root, 'docs/benchmarks.svg'), chart(headlines))
}
