import { ok } from 'node:assert'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { root } from '../../scripts/fresh.js'
import { transformSource } from '../../transformer/transform-source.js'
import { helpers } from '../sources.js'

const TARGET = 25_000
const kB = (bytes) => `${(bytes / 1000).toFixed(1)} kB`

const gzippedSize = (text) => gzipSync(text, { level: 9 }).length

async function minified(contents, options) {
  const stdin = { contents, loader: 'ts', resolveDir: root }
  const { outputFiles, metafile } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
    ...options,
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
  const { gzipped, inputs } = await minified(entry('*'))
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
    work: 'The main entry',
    against: kB(TARGET),
    ratio: gzipped / TARGET,
    target: 1,
    detail: `${kB(gzipped)} gzipped. Before gzip: ${parts.join(', ')}`,
  }
}

function sizeFigure(work, bytes) {
  return { work, against: kB(TARGET), ratio: bytes / TARGET, detail: `${kB(bytes)} gzipped` }
}

async function importFigure(names) {
  const { gzipped } = await minified(entry(`{ ${names} }`))
  return sizeFigure(`Importing only ${names}`, gzipped)
}

/** What no minifier could beat. This bundle would not run. */
async function floorFigure() {
  const { text } = await minified(entry('{ toWhere }'), { mangleProps: /./ })
  const wordless = text.replace(/[A-Za-z',.:;]+(?: [A-Za-z',.:;]+){3,}/g, '')
  ok(wordless.length < text.length)
  return sizeFigure('Only toWhere, without sentences or property names', gzippedSize(wordless))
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
    against: 'the untagged function',
    ratio: ours.text.length / plain.text.length,
    detail: `${each('text')} bytes more, ${each('gzipped')} after gzip. Unused ones are dropped`,
  }
}

export default async () => [
  await entryFigure(),
  await importFigure('expressionify'),
  await importFigure('toWhere'),
  await importFigure('and, or, not, expr'),
  await floorFigure(),
  await helperFigure(),
]
