import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { treeOf } from 'prisma-expressionify'
import * as rules from './rules.js'
import { shownTrees } from './show.js'

const FOLDER = 'playground/generated'

/** Copies out what the transformer made of the rules and the examples. */
export function writeGenerated(): void {
  rmSync(FOLDER, { recursive: true, force: true })
  for (const path of ['rules.js', 'examples']) {
    cpSync(new URL(path, import.meta.url), `${FOLDER}/${path}`, {
      recursive: true,
      filter: (file) => !file.endsWith('.map'),
    })
  }
  const trees = new Set([...Object.values(rules).map((rule) => treeOf(rule)), ...shownTrees])
  writeFileSync(`${FOLDER}/trees.json`, `${JSON.stringify([...trees], null, 2)}\n`)
  console.log(`\nWrote the emitted JavaScript and ${trees.size} trees to ${FOLDER}/.`)
  console.log('Change a rule in playground/src/rules.ts and run npm start again.')
}
