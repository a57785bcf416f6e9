import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Column, Row } from '../../../ir/filter.js'
import { refusal, TRUE } from '../../../ir/filters/logic.js'
import { fieldStates, NULL, stateTest } from '../../../ir/filters/states.js'
import type { Field, Model, ScalarType } from '../../../ir/model.js'
import type { View } from '../../../ir/view.js'
import { hasKnownType, unknownNativeType } from '../../../schema/native/native.js'
import { nearestName } from '../../../schema/nearest-name.js'
import { canBeNull, countedRelations, isRelation, notCounted } from '../../../schema/relations.js'
import { andThen, either, just, known, refuse } from '../../cases/cases.js'
import type { Context } from '../../cases/context.js'
import { columnValue } from '../../cases/database-value.js'
import type { Entity, Evaluation, List, RelatedRows } from '../../cases/operand.js'
import { dynamicValue, JSON_STATES } from '../json/json.js'
import { countOf, listOf } from '../list/list.js'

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

/** How many rows of each model cache their fields from one query to the next. */
const CACHED_ROWS = 8
const entities = new WeakMap<View, WeakMap<Model, Entity[]>>()

/** The row of a model that has a given number. The root has 0. */
export function entityOf(view: View, model: Model, id: number): Entity {
  let byModel = entities.get(view)
  if (!byModel) entities.set(view, (byModel = new WeakMap()))
  let cached = byModel.get(model)
  if (!cached) byModel.set(model, (cached = []))
  const entity = cached[id] ?? {
    kind: 'entity',
    row: { id, model },
    model,
    via: undefined,
    cache: new Map(),
  }
  if (id < CACHED_ROWS) cached[id] = entity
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
  if (!field)
    return name === '_count' ? countsOf(context, entity, origin) : unknownField(model, name, origin)
  if (context.view.overrides(model, name)) return replacedField(model, name, origin)
  if (field.kind === 'scalar' && !hasKnownType(field)) {
    return refuse(origin, ...unknownNativeType(field))
  }
  const optional = canBeNull(model, field, context.view)
  const column = columnOf(context, field, row, via, optional)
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

/** A field's column. On a row without a model it is an item of that field's scalar list. */
function columnOf(
  { view }: Context,
  field: Field,
  row: Row,
  parent?: Column,
  optional = false,
): Column {
  const isItem = !row.model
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
  if (!isRelation(field)) return undefined
  const newRow = (): Entity => entityOf(context.view, field.target, ++context.rows)
  return { column, newRow, keeps: () => TRUE, itemFor: just, order: [] }
}

function itemOf(context: Context, field: Field, id: number): [Row, Evaluation] {
  if (field.kind !== 'relation') {
    const row = { id, model: undefined }
    return [row, valueOf(context, field, columnOf(context, field, row))]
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

/** `row._count`, as `include: { _count: true }` gives it. */
function countsOf(context: Context, entity: Entity, origin?: Origin): Evaluation {
  const { model } = entity
  const member = (name: string): Evaluation =>
    countedRelations(model).includes(name)
      ? andThen(readField(context, entity, name, origin), (list) => just(countOf(list as List)))
      : refuse(origin, ...notCounted(model, name), 'unknown-field')
  const why = refusal(
    origin,
    'The database cannot use _count as a whole.',
    'Read one count by name.',
  )
  return just({ kind: 'opaque', truthy: TRUE, why, member })
}
