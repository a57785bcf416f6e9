import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSource } from '../../transformer/transform-source.js'

const fixture = (name) => readFileSync(join(import.meta.dirname, 'fixtures/emitted', name), 'utf8')

export const SOURCES = Object.fromEntries(
  ['main.ts', 'rules.ts', 'values.ts'].map((name) => [`src/${name}`, fixture(name)]),
)

const all = transformSource(SOURCES['src/rules.ts'], 'src/rules.ts').trees

/** What the other hosts attach to the functions that main.ts lists: not the factory, nor `fails`. */
export const TREES = all.filter(({ name }) => name !== 'factory' && name !== 'fails')

export const FIRST_SLOTS = [
  18,
  -1,
  3,
  'high',
  'admin',
  'number',
  2,
  3,
  'function isNamed',
  'object',
]

const lines = SOURCES['src/rules.ts'].split('\n')
const line = lines.findIndex((text) => text.includes('new Error'))
export const THROWN_AT = `rules.ts:${line + 1}:${lines[line].indexOf('new Error') + 1}`

export function contentsOf(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  )
}

export async function runMain(project) {
  const { stdout } = await project.run('node', ['--enable-source-maps', 'dist/main.js'])
  return JSON.parse(stdout)
}
