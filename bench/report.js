import { median } from './measure.js'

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

const markdown = (rows) => rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n')

/** A Markdown table, without the columns that no figure fills. */
function table(figures, columns) {
  const names = columns.filter((name) => figures.some(COLUMNS[name]))
  const alignments = names.map((name) => (name === 'Ratio' ? '-:' : '-'))
  const rows = figures.map((figure) => names.map((name) => COLUMNS[name](figure) ?? ''))
  return markdown([names, alignments, ...rows])
}

export const report = (figures) => table(figures, Object.keys(COLUMNS))
export const publishedTable = (figures) => table(figures, PUBLISHED)

/** Only the ratios, with a row for each `work` and a column for each `against`. */
export function crossTable(figures) {
  const distinct = (key) => [...new Set(figures.map((figure) => figure[key]))]
  const columns = distinct('against')
  const rows = distinct('work').map((work) => [
    work,
    ...columns.map((against) => {
      const figure = figures.find((it) => it.work === work && it.against === against)
      return figure ? shown(figure.ratio) : ''
    }),
  ])
  return markdown([['Work', ...columns], ['-', ...columns.map(() => '-:')], ...rows])
}

/** Where some figures have a target, the others are there for comparison, and do not count. */
export function summaryOf(figures) {
  const counted = figures.some(({ target }) => target) ? 'target' : 'ratio'
  const ratios = figures.filter((figure) => figure[counted]).map(({ ratio }) => ratio)
  if (ratios.length === 0) return undefined
  return `${shown(median(ratios))} times as long at the median, and ${shown(Math.max(...ratios))} at worst`
}

/** A bar for each figure, with a tick where both sides would take the same time. */
export function chart(figures) {
  const [left, step] = [320, 26]
  const scale = 420 / Math.max(1, ...figures.map(({ ratio }) => ratio))
  const rows = figures.map(({ work, ratio }, index) => {
    const y = 44 + index * step
    const end = left + Math.max(ratio, 1) * scale
    return `<text x="${left - 10}" y="${y + 13}" text-anchor="end">${work}</text>
<rect x="${left}" y="${y}" width="${(ratio * scale).toFixed(1)}" height="18" rx="2" fill="#2f7d6d"/>
<path d="M${left + scale} ${y - 2}v22" stroke="#222" stroke-width="2"/>
<text x="${(end + 8).toFixed(1)}" y="${y + 13}">${shown(ratio)}</text>`
  })
  const height = 56 + figures.length * step
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 ${height}" font-family="system-ui, sans-serif" font-size="12" fill="#222">
<rect width="800" height="${height}" fill="#fff"/>
<text x="400" y="24" text-anchor="middle" font-size="14" font-weight="600">A query with a rule, as a multiple of the same query by hand. The tick marks equal time.</text>
${rows.join('\n')}
</svg>
`
}
