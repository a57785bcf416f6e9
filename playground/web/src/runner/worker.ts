import { expose } from 'comlink'
import { revive } from '../database/snapshot.js'
import type { Query } from '../database/worker.js'
import { delegateOf, selectKey } from '../models.js'
import { createClients, type Clients } from './clients.js'
import { compare } from './compare.js'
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
    const { model, where } = await firstQueryOf(programs.transformed)
    const { client, usesSql } = clients.choose(model, where, settings.text)
    outputs = outputsOf({ client, model, where, settings, source })
    if (!snapshot) return { outputs }

    const { rows, statements } = await clients.record(() =>
      delegateOf(client, model).findMany({ where, select: selectKey(model) }),
    )
    if (settings.provider === 'postgresql') outputs.sql = sentSql(statements, usesSql)
    const plain = await firstQueryOf(programs.untransformed)
    return { outputs, comparison: compare(model, revive(snapshot)[model.name]!, plain.where, rows) }
  } catch (error) {
    return { outputs, problem: problemOf(error, source) }
  }
}

const runner = { prepare, run }
export type Runner = typeof runner
expose(runner)
