import { ok } from 'node:assert'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { root } from '../../scripts/fresh.js'
import { transformSource } from '../../transformer/transform-source.js'
import { helpers } from '../sources.js'

const kB = (bytes) => `${(bytes / 1000).toFixed(1)} kB`

const gzippedSize = (text) => gzipSync(text, { level: 9 }).length

async function minified(contents) {
  const stdin = { contents, loader: 'ts', resolveDir: root }
  const { outputFiles, metafile } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  })
  const [{ text }] = outputFiles
  return {
    text,
    gzipped: gzippedSize(text),
    inputs: Object.values(metafile.outputs)[0].inputs,
  }
}

const entry = (names) => `export ${names} from 'prisma-expressionify'`

async function entryFigure() {
  const { gzipped } = await minified(entry('*'))
  // A chunk of dist mixes stages, so their shares are taken from the source.
  const { inputs } = await minified(`export * from './runtime/entries/index.ts'`)
  const stages = {}
  for (const [path, { bytesInOutput }] of Object.entries(inputs)) {
    ok(!/transformer|node_modules|targets\/(?!prisma)/.test(path), `${path} is in the main entry.`)
    const stage = /runtime\/(\w+)\//.exec(path)?.[1]
    if (stage && bytesInOutput) stages[stage] = (stages[stage] ?? 0) + bytesInOutput
  }
  const parts = Object.entries(stages)
    .sort((a, b) => b[1] - a[1])
    .map(([stage, bytes]) => `${stage} ${kB(bytes)}`)
  return {
    work: 'All of the main entry',
    detail: `${kB(gzipped)} gzipped. Before gzip: ${parts.join(', ')}`,
  }
}

async function importFigure(names) {
  const { gzipped } = await minified(entry(`{ ${names} }`))
  return { work: `Importing only ${names}`, detail: `${kB(gzipped)} gzipped` }
}

async function helperFigure() {
  const source = helpers(100)
  const { code } = transformSource(source, 'rules.ts')
  const [ours, plain] = [await minified(code), await minified(source)]
  const each = (key) =>
    Math.round(((ours[key].length ?? ours[key]) - (plain[key].length ?? plain[key])) / 100)
  const one = await minified(`${code.replaceAll('export const', 'const')}\nexport { rule1 }`)
  ok(!one.text.includes('rule2'), 'An unused helper was kept.')
  return {
    work: 'A one-line helper, minified',
    detail: `${each('text')} bytes more than without the tag, or ${each('gzipped')} after gzip. Unused ones are dropped`,
  }
}

export default async () => [
  await importFigure('expressionify'),
  await importFigure('toWhere'),
  await importFigure('and, or, not, expr'),
  await entryFigure(),
  await helperFigure(),
]
