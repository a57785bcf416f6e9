import { providerOf } from '../../support/databases.js'
import { drawCase } from '../calls/draw/case.js'
import { chooser, randomFrom } from '../calls/draw/choices.js'
import { drawColumns, drawData } from '../calls/draw/data.js'
import { drawSchema } from '../calls/draw/schema.js'
import { describeFailure } from '../calls/report.js'
import { count } from '../calls/run.js'
import { shrink } from '../calls/shrink.js'
import { ALL_READS } from './draw/reads.js'
import { drawRestrictedClient, drawRules } from './draw/rules.js'
import { ALL_WRITES } from './draw/writes.js'
import { withOtherHiddenRows } from './oracle/world.js'
import { openTrial } from './trial.js'

const CASES_PER_RULE_SET = 25

/**
 * Draws a schema from a seed, and checks cases on it under one drawn set of rows and rules after
 * another. They are added to `tally`, with a report for the first `reportsPerFault` of each fault.
 */
export async function runSchema({ name, seed, cases, product, tally, reportsPerFault }) {
  const draw = () => drawSchema(chooser(randomFrom(seed)), providerOf(name))
  const [schema, forRules] = [draw(), draw()]
  // After a write the oracle reads its rows as JSON, in which these have their own values.
  for (const model of forRules.models) {
    model.columns = model.columns.filter(({ type }) => type === 'Int' || type === 'String')
  }
  const trial = await openTrial(name, schema, product)
  const report = (number, failure) => {
    const { schemaText } = trial
    tally.reports.push(
      describeFailure({ generator: 'restrict', name, seed, number, schemaText, ...failure }),
    )
  }
  tally.schemas++

  async function runRuleSet(first) {
    const g = chooser(randomFrom(-seed * 100_003 - first))
    const data = drawRows(g, schema)
    await trial.fill(data)
    const { state } = trial
    const rules = drawRules(g, forRules, state.rows)
    await trial.applyRules(rules)
    const clientFor = (scene) => drawRestrictedClient(scene, rules)
    const setting = {
      schema,
      variant: { reads: ALL_READS, writes: ALL_WRITES, clientFor, longLists: 0.2 },
    }

    const repeats = []
    for (let number = first; number < Math.min(cases, first + CASES_PER_RULE_SET); number++) {
      const choices = chooser(randomFrom(seed * 100_003 + number))
      const drawn = drawCase(choices, { ...setting, rows: state.rows })
      const outcome = await trial.check(drawn)
      count(tally, drawn, outcome)
      if (outcome.fault && tally.failed[outcome.fault] <= reportsPerFault) {
        report(
          number,
          await shrink(trial, setting, { ...outcome, state, drawn, tree: choices.tree }),
        )
      }
      // After a write, a rule that reads a relation may rightly depend on a hidden row.
      const isComparable = !drawn.writes || !rules.features.has('relation')
      if (isComparable && !outcome.fault) repeats.push({ number, drawn, again: outcome.again })
    }

    await trial.fill(
      withOtherHiddenRows(schema, rules.policies, data, (model) => drawColumns(g, model)),
    )
    for (const { number, drawn, again } of repeats) {
      const failure = await again()
      tally.repeated += drawn.calls.length
      if (!failure) continue
      tally.failed[failure.fault] = (tally.failed[failure.fault] ?? 0) + 1
      if (tally.failed[failure.fault] <= reportsPerFault)
        report(number, { ...failure, state, drawn })
    }
  }

  try {
    for (let first = 0; first < cases; first += CASES_PER_RULE_SET) await runRuleSet(first)
  } finally {
    await trial.close()
  }
}

/** Only an optional key may point at no row, since Prisma cannot fetch a required one that does. */
function drawRows(g, schema) {
  const data = drawData(g, { ...schema, relationMode: undefined }, { large: false })
  for (const { table, relations } of schema.relationMode ? schema.models : []) {
    for (const { own, target } of relations.filter(({ own, optional }) => own && optional)) {
      const row = g.pick(data[table])
      row[own.at(-1)] = target.id.valueOf(9999 + row.serial)
    }
  }
  return data
}
