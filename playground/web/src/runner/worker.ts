import { expose } from 'comlink'
import { revive, type Snapshot } from '../database/snapshot.js'
import type { Query } from '../database/worker.js'
import { delegateName, delegateOf, selectKey, type Row } from '../models.js'
import { createClients, type Clients } from './clients.js'
import { compare } from './compare.js'
import { compareTotals } from './compare-totals.js'
import { compareUpdate } from './compare-update.js'
import { firstQueryOf, type FoundQuery } from './evaluate.js'
import { problemOf } from './failure.js'
import { outputsOf, sentSql } from './outputs.js'
import type { Comparison, Job, Outputs, Report } from './report.js'
import { onVisibleRows } from './restriction.js'

let clients: Clients

async function prepare(query: Query): Promise<void> {
  clients = await createClients(query)
}

async function send(client: object, { model, where, data, totals }: FoundQuery): Promise<Row[]> {
  const delegate = delegateOf(client, model)
  if (data) return delegate.updateManyAndReturn({ where, data })
  if (!totals) return delegate.findMany({ where, select: selectKey(model) })
  return totals.by
    ? delegate.groupBy({ ...totals, where })
    : [await delegate.aggregate({ ...totals, where })]
}

/** `query` is from the untransformed program, so that nothing under test has a part in this. */
function inMemory(snapshot: Snapshot, query: FoundQuery, returned: Row[]): Comparison {
  const { model, where, data, totals, computed } = query
  for (const [name, rows] of Object.entries(snapshot)) {
    for (const [field, compute] of Object.entries(computed?.[delegateName(name)] ?? {})) {
      for (const row of rows)
        Object.defineProperty(row, field, { get: () => compute(row as never) })
    }
  }
  const all = snapshot[model.name]!
  if (data) return compareUpdate(model, all, query, returned)
  if (totals) return compareTotals(all, query, returned)
  return compare(model, all, onVisibleRows(query.restrictions, model, where), returned)
}

async function run({ source, programs, settings, snapshot }: Job): Promise<Report> {
  let outputs: Outputs | undefined
  try {
    const query = await firstQueryOf(programs.transformed)
    const { model, where } = query
    const { client, usesSql } = clients.choose(query, settings.text)
    outputs = outputsOf({ client, model, where, settings, source })
    if (!snapshot) return { outputs }

    const { rows, statements } = await clients.record(() => send(client, query))
    if (settings.provider === 'postgresql') outputs.sql = sentSql(statements, usesSql, query)
    const plain = await firstQueryOf(programs.untransformed)
    return { outputs, comparison: inMemory(revive(snapshot), plain, rows) }
  } catch (error) {
    return { outputs, problem: problemOf(error, source) }
  }
}

const runner = { prepare, run }
export type Runner = typeof runner
expose(runner)
