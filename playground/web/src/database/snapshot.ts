import { readSchema } from '../../../../runtime/schema/read-schema.js'
import type { Model, RelationField } from '../../../../runtime/ir/model.js'
import { Prisma } from '../../generated/client/client.js'
import { delegateOf, keyOf, selectKey, type Row } from '../models.js'
import { SCHEMAS } from '../schemas.js'

/**
 * Every row by model name, each linked to its related rows, so relations are loaded to any depth.
 * A Decimal cannot pass between workers, and is held as text.
 */
export type Snapshot = Record<string, Row[]>

const schema = readSchema(SCHEMAS.postgresql)
const MODELS = Object.values(Prisma.ModelName).map((name) => schema.model(name))

const relationsOf = (model: Model): RelationField[] =>
  [...model.fields.values()].filter((field) => field.kind === 'relation')

/** Reads with the plain client, so that nothing under test has a part in it. */
export async function takeSnapshot(client: object): Promise<Snapshot> {
  const snapshot: Snapshot = {}
  for (const model of MODELS) {
    const keys = relationsOf(model).map(({ name, target }) => [name, { select: selectKey(target) }])
    snapshot[model.name] = await delegateOf(client, model).findMany({
      include: Object.fromEntries(keys),
      orderBy: model.key.map((name) => ({ [name]: 'asc' })),
    })
  }
  for (const model of MODELS) {
    for (const { name, target, list } of relationsOf(model)) {
      const byKey = new Map(snapshot[target.name]!.map((row) => [keyOf(target, row), row]))
      const whole = (part: unknown) => part && byKey.get(keyOf(target, part as Row))
      for (const row of snapshot[model.name]!) {
        row[name] = list ? (row[name] as Row[]).map(whole) : whole(row[name])
      }
    }
  }
  return convertDecimals(snapshot, String)
}

/** Turns a received snapshot back into rows as Prisma returns them. */
export const revive = (snapshot: Snapshot): Snapshot =>
  convertDecimals(snapshot, (text) => new Prisma.Decimal(text as string))

function convertDecimals(snapshot: Snapshot, convert: (value: unknown) => unknown): Snapshot {
  for (const model of MODELS) {
    for (const field of model.fields.values()) {
      if (field.kind !== 'scalar' || field.type !== 'Decimal') continue
      for (const row of snapshot[model.name]!) row[field.name] &&= convert(row[field.name])
    }
  }
  return snapshot
}
