import type { Model } from '../../../runtime/entries/index.js'

export type Row = Record<string, unknown>

export interface Delegate {
  findMany(args: object): Promise<Row[]>
  updateManyAndReturn(args: object): Promise<Row[]>
  aggregate(args: object): Promise<Row>
  groupBy(args: object): Promise<Row[]>
}

export const delegateName = (model: string): string => model[0]!.toLowerCase() + model.slice(1)

export const delegateOf = (client: object, model: Model): Delegate =>
  (client as Record<string, Delegate>)[delegateName(model.name)]!

export const keyOf = (model: Model, row: Row): string =>
  JSON.stringify(model.key.map((name) => String(row[name])))

export const selectKey = (model: Model): Record<string, true> =>
  Object.fromEntries(model.key.map((name) => [name, true]))
