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

export function table(figures) {
  const rows = figures.map((figure) => {
    const { work, against, ratio, target, detail } = figure
    const goal = target ? `${shown(target)}, ${isMet(figure) ? 'met' : '**missed**'}` : ''
    return `| ${work} | ${against} | ${shown(ratio)} | ${goal} | ${detail} |`
  })
  return ['| Work | Against | Ratio | Target | Measured |', '| - | - | -: | - | - |', ...rows].join(
    '\n',
  )
}

/** A bar for each timed figure that has a target, with the target as a tick. */
function chart(figures) {
  const [left, scale, step] = [430, 240, 26]
  const rows = figures.map(({ work, against, ratio, target }, index) => {
    const y = 44 + index * step
    const end = left + Math.max(ratio, target) * scale
    return `<text x="${left - 10}" y="${y + 13}" text-anchor="end">${work} ÷ ${against}</text>
<rect x="${left}" y="${y}" width="${(ratio * scale).toFixed(1)}" height="18" rx="2" fill="${isMet({ ratio, target }) ? '#2f7d6d' : '#c4622d'}"/>
<path d="M${(left + target * scale).toFixed(1)} ${y - 2}v22" stroke="#222" stroke-width="2"/>
<text x="${(end + 8).toFixed(1)}" y="${y + 13}">${shown(ratio)}</text>`
  })
  const height = 56 + figures.length * step
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 ${height}" font-family="system-ui, sans-serif" font-size="12" fill="#222">
<rect width="800" height="${height}" fill="#fff"/>
<text x="400" y="24" text-anchor="middle" font-size="14" font-weight="600">Our time as a multiple of theirs. Shorter is better; the tick is the target.</text>
${rows.join('\n')}
</svg>
`
}

/** Replaces the figures and the chart in the docs. */
export async function publish(bySuite) {
  const path = join(root, 'docs/benchmarks.md')
  const machine = `Measured with Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model.trim()}.`
  const text = readFileSync(path, 'utf8').replace(
    /(<!-- figures -->)[^]*(<!-- end of figures -->)/,
    (_, start, end) => [start, machine, table(Object.values(bySuite).flat()), end].join('\n\n'),
  )
  writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }))
  const { size: _, ...timed } = bySuite
  const targeted = Object.values(timed)
    .flat()
    .filter(({ target }) => target)
  writeFileSync(join(root, 'docs/benchmarks.svg'), chart(targeted))
}
