import { beforeAll, expect, test } from 'vitest'
import { EXTREME, HONEST, HOSTILE } from './known-rules.js'
import { buildChild, runCapped } from './run-capped.js'

// A rule takes a few hundred times as long as one of the generated predicates.
const IS_LONG_RUN = process.env.FUZZ_RUNS !== undefined
const RULES = IS_LONG_RUN ? Math.ceil(Number(process.env.FUZZ_RUNS) / 250) : 3
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const RULES_PER_PROCESS = 25

/** The short run leaves out the targets that share their code with these. */
const only = IS_LONG_RUN ? undefined : ['query with SQL', 'toMongo', 'toElasticsearch']

let child
beforeAll(async () => void (child = await buildChild('heavy-rules')))

const shown = ({ name, target, outcome, ms }) => `${name}, ${target}: ${outcome} in ${ms} ms`
const crashes = (results) => results.filter(({ outcome }) => outcome.startsWith('crash')).map(shown)

test('large rules that people write are translated', { timeout: 300_000 }, async () => {
  const results = await runCapped(child, Object.keys(HONEST), { only })
  const refused = results.filter(({ outcome }) => outcome !== 'done' && outcome !== 'needs-sql')
  // A list in lower case is one long pattern, or a clause for each text: more than the stores take.
  expect(refused.map(({ name, target }) => `${name}, ${target.split(' ')[0]}`)).toEqual(
    ['toMongo', ...(only ? [] : ['toMongo']), 'toElasticsearch'].map(
      (target) => `100,000 texts in lower case, ${target}`,
    ),
  )
  expect(crashes(results)).toEqual([])
})

test(
  'small texts that stand for huge queries open, and are refused',
  { timeout: 300_000 },
  async () => {
    const results = await runCapped(child, Object.keys(HOSTILE), { only })
    for (const { name, target, outcome } of results) {
      const isQuery = !/serialize|validate/.test(target)
      expect(outcome, `${name}, ${target}`).toBe(isQuery ? 'too-complex' : 'done')
    }
    expect(new Set(results.map(({ name }) => name)).size).toBe(Object.keys(HOSTILE).length)
  },
)

test(
  'rules at the limits of the text are translated or refused',
  { timeout: 300_000 },
  async () => {
    const names = Object.keys(EXTREME).slice(0, IS_LONG_RUN ? undefined : 2)
    const results = await runCapped(child, names, { only })
    expect(crashes(results)).toEqual([])
    const opened = results.filter(
      ({ target, outcome }) => target === 'deserialize' && outcome === 'done',
    )
    expect(opened.map(({ name }) => name)).toEqual(names)
  },
)

test(
  'generated rules are translated or refused in a small heap',
  { timeout: 60_000 * RULES },
  async () => {
    const results = []
    for (let start = 0; start < RULES; start += RULES_PER_PROCESS) {
      const length = Math.min(RULES_PER_PROCESS, RULES - start)
      const seeds = Array.from({ length }, (_, index) => SEED + start + index)
      results.push(...(await runCapped(child, seeds)))
    }
    const queries = results.filter(({ target }) => target === 'toSql')
    const translated = queries.filter(({ outcome }) => outcome === 'done')
    if (IS_LONG_RUN) {
      const slowest = results.toSorted((a, b) => b.ms - a.ms).slice(0, 3)
      console.log(
        `${queries.length} stored rules from seed ${SEED}, ${translated.length} written as SQL. Slowest, in CPU time:\n${slowest.map(shown).join('\n')}`,
      )
    }
    expect(crashes(results)).toEqual([])
    // Refusing everything would pass otherwise.
    expect(translated.length).toBeGreaterThan(RULES / 5)
  },
)
