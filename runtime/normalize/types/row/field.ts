import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Column, Row } from '../../../ir/filter.js'
import { TRUE } from '../../../ir/filters/logic.js'
import type { Field, Model, ScalarType } from '../../../ir/model.js'
import { fieldStates, NULL, stateTest } from '../../../ir/filters/states.js'
import type { View } from '../../../ir/view.js'
import { hasKnownType, unknownNativeType } from '../../../schema/native/native.js'
import { nearestName } from '../../../schema/nearest-name.js'
import { canBeNull } from '../../../schema/relations.js'
import { either, just, known, refuse } from '../../cases/cases.js'
import type { Context } from '../../cases/context.js'
import { columnValue } from '../../cases/database-value.js'
import type { Entity, Evaluation, RelatedRows } from '../../cases/operand.js'
import { dynamicValue, JSON_STATES } from '../json/json.js'
import { listOf } from '../list/list.js'

const TYPES: Record<ScalarType, Column['type']> = {
  String: 'string',
  Boolean: 'boolean',
  Int: 'number',
  Float: 'number',
  BigInt: 'bigint',
  Decimal: 'decimal',
  DateTime: 'date',
  Bytes: 'bytes',
  Json: 'dynamic',
}

/** How many rows of each model keep their fields from one query to the next. */
const KEPT_ROWS = 8
const entities = new WeakMap<View, WeakMap<Model, Entity[]>>()

/** The row of a model that has a given number. The root has 0. */
export function entityOf(view: View, model: Model, id: number): Entity {
  let byModel = entities.get(view)
  if (!byModel) entities.set(view, (byModel = new WeakMap()))
  let kept = byModel.get(model)
  if (!kept) byModel.set(model, (kept = []))
  const entity = kept[id] ?? {
    kind: 'entity',
    row: { id, model },
    model,
    via: undefined,
    cache: new Map(),
  }
  if (id < KEPT_ROWS) kept[id] = entity
  return entity
}

export function readField(
  context: Context,
  entity: Entity,
  name: string,
  origin?: Origin,
): Evaluation {
  const { row, model, via, cache } = entity
  const cached = cache?.get(name)
  if (cached) return cached
  const field = model.fields.get(name)
  if (!field) return unknownField(model, name, origin)
  if (context.view.overrides(model, name)) return replacedField(model, name, origin)
  if (field.kind === 'scalar' && !hasKnownType(field)) {
    return refuse(origin, ...unknownNativeType(field))
  }
  const optional = canBeNull(model, field, context.view)
  const column = columnOf(field, row, via, { optional, view: context.view })
  if (field.list) {
    const list = listOf(context, column, (item) => itemOf(context, field, item), origin)
    return just({ ...list, rows: rowsOf(context, field, column) })
  }
  const present = valueOf(context, field, column, origin)
  if (column.path) return present
  const result = optional ? either(stateTest(column, NULL), known(null), present) : present
  cache?.set(name, result)
  return result
}

function unknownField(model: Model, name: string, origin: Origin | undefined): Evaluation {
  charge(4 * model.fields.size)
  const nearest = nearestName(name, [...model.fields.keys()])
  const hint = nearest ? `Did you mean ${nearest}?` : 'Check the schema, and run prisma generate.'
  return refuse(origin, `${model.name} has no field ${name}.`, hint, 'unknown-field')
}

function replacedField(model: Model, name: string, origin: Origin | undefined): Evaluation {
  return refuse(
    origin,
    `A result extension replaces ${model.name}.${name}, so your rows hold another value than the database does.`,
    "Give the extension's field a name of its own, or run this query on a client without that extension.",
  )
}

function columnOf(
  field: Field,
  row: Row,
  parent: Column | undefined,
  { optional = false, isItem = false, view }: { optional?: boolean; isItem?: boolean; view: View },
): Column {
  charge(4 + (parent?.fields.length ?? 0) / 4)
  const isList = field.list && !isItem
  const type = isList
    ? 'list'
    : field.kind === 'scalar'
      ? TYPES[field.type]
      : field.kind === 'enum'
        ? 'enum'
        : 'row'
  const isJson = type === 'dynamic'
  const nullable = isJson || optional || parent?.nullable === true
  return {
    kind: 'column',
    key: `${parent?.key ?? row.id}.${field.name}`,
    row,
    fields: isItem ? [] : parent ? [...parent.fields, field] : [field],
    path: isJson ? [] : undefined,
    type,
    nullable,
    view,
    itemOf: isItem ? field : undefined,
    parent,
    states: isJson ? JSON_STATES : fieldStates(field, isList, nullable),
  }
}

function rowsOf(context: Context, field: Field, column: Column): RelatedRows | undefined {
  if (field.kind !== 'relation' || field.link.kind === 'embedded') return undefined
  const newRow = (): Entity => entityOf(context.view, field.target, ++context.rows)
  return { column, newRow, keeps: () => TRUE, itemFor: just, order: [] }
}

function itemOf(context: Context, field: Field, id: number): [Row, Evaluation] {
  if (field.kind !== 'relation') {
    const row = { id, model: undefined }
    return [
      row,
      valueOf(
        context,
        field,
        columnOf(field, row, undefined, { isItem: true, view: context.view }),
      ),
    ]
  }
  const entity = entityOf(context.view, field.target, id)
  return [entity.row, just(entity)]
}

function valueOf(context: Context, field: Field, column: Column, origin?: Origin): Evaluation {
  if (column.path) return dynamicValue(context, column, undefined, origin)
  return just(
    field.kind === 'relation'
      ? { kind: 'entity', row: column.row, model: field.target, via: column }
      : { ...columnValue(column), whole: field.kind === 'scalar' && field.type === 'Int' },
  )
}
