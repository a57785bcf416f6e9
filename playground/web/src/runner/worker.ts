import { expose } from 'comlink'
import { revive } from '../database/snapshot.js'
import type { Query } from '../database/worker.js'
import { delegateOf, selectKey } from '../models.js'
import { createClients, type Clients } from './clients.js'
import { compare } from './compare.js'
import { compareUpdate } from './compare-update.js'
import { firstQueryOf } from './evaluate.js'
import { problemOf } from './failure.js'
import { outputsOf, sentSql } from './outputs.js'
import type { Job, Outputs, Report } from './report.js'

let clients: Clients

async function prepare(query: Query): Promise<void> {
  clients = await createClients(query)
}

async function run({ source, programs, settings, snapshot }: Job): Promise<Report> {
  let outputs: Outputs | undefined
  try {
    const query = await firstQueryOf(programs.transformed)
    const { model, where, data } = query
    const { client, usesSql } = clients.choose(query, settings.text)
    outputs = outputsOf({ client, model, where, settings, source })
    if (!snapshot) return { outputs }

    const { rows, statements } = await clients.record(() =>
      data
        ? delegateOf(client, model).updateManyAndReturn({ where, data })
        : delegateOf(client, model).findMany({ where, select: selectKey(model) }),
    )
    if (settings.provider === 'postgresql') outputs.sql = sentSql(statements, usesSql)
    const plain = await firstQueryOf(programs.untransformed)
    const all = revive(snapshot)[model.name]!
    const comparison = data
      ? compareUpdate(model, all, plain, rows)
      : compare(model, all, plain.where, rows)
    return { outputs, comparison }
  } catch (error) {
    return { outputs, problem: problemOf(error, source) }
  }
}

const runner = { prepare, run }
export type Runner = typeof runner
expose(runner)
