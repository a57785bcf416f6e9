import type { AnyFunction } from '../../../ir/attachment.js'
import { ExpressionifyError } from '../../../ir/error.js'
import type { Model, RelationField } from '../../../ir/model.js'
import { isSpreadPredicate } from '../../../predicates/composition.js'
import { holdsForeignKey, isJson, isRelation } from '../../../schema/relations.js'
import {
  ATTACHING,
  createsMany,
  isUpsert,
  NESTED,
  operationIn,
  writesMany,
  type Operation,
} from '../../operations.js'
import { malformed, unknownField, unknownPart } from '../errors.js'
import { isArgs, type Args } from '../objects.js'
import { pendingOf } from '../pending.js'
import type { Data, Site, Writes } from '../site.js'
import { draftOf, withArguments, withWhere, type Draft } from './parse.js'
import { hasKeys, itemsOf, keysOf, resolved, valueOf, type Reader } from './values.js'

/** Which nested writes some data may hold: any, those of a new row, or none in a write of many rows. */
type Nesting = 'all' | 'new' | 'none'

/** Reads the argument `data`, `create` or `update` into the site. */
export function withData(reader: Reader, site: Draft, key: string, given: unknown): Site {
  const { model, operation } = site
  const isUpdate = key === 'update' || (key === 'data' && !!operation.updates)
  const nests = writesMany(operation) ? 'none' : isUpdate ? 'all' : 'new'
  const read = (item: unknown): Data => dataOf(reader, model, item, nests)
  if (createsMany(operation)) {
    const rows = resolved(given, 'the data')
    site.rows = itemsOf(Array.isArray(rows) ? rows : [rows], 'the data', (it) => read(it).columns)
  } else if (isUpdate && typeof given === 'function' && !site.relation && reader.takesFunctions) {
    site.change = given as AnyFunction
  } else site[isUpdate ? 'update' : 'create'] = read(given)
  return site
}

function dataOf(reader: Reader, model: Model, given: unknown, nests: Nesting): Data {
  const place = 'the data of a create or of a nested write'
  const data = resolved(given, 'the data')
  const columns = keysOf(reader, data, typeof data === 'function' ? place : 'the data')
  if (isSpreadPredicate(data as object)) {
    throw new ExpressionifyError(
      'invalid-argument',
      'A function was spread into the data of this update, and spreading a function drops it.',
      'Write (row) => ({ ...changes(row), field: value }) instead of { ...changes, field: value }.',
    )
  }
  if (!reader.keepsUnknown) requireOneStyle(model, columns)
  const writes: Writes[] = []
  for (const name in columns) {
    const field = model.fields.get(name)
    const value = columns[name]
    if (!field && !reader.keepsUnknown) throw unknownField(model, name)
    if (isRelation(field)) {
      const unknown = addWrites(reader, field, value, nests, writes)
      if (Object.keys(unknown).length > 0) columns[name] = unknown
      else delete columns[name]
    } else if (typeof value === 'function' && !pendingOf(value)) {
      const hint = `Make all the data a function: (row) => ({ ${name}: … }).`
      throw new ExpressionifyError(
        'invalid-argument',
        `A function cannot stand for the value of ${name}.`,
        hint,
      )
    } else if (isArgs(value) && field && field.kind !== 'relation' && !isJson(field)) {
      columns[name] = valueOf(reader, value, `the value of ${name}`)
    }
  }
  return { columns, writes }
}

/** Prisma takes a row's foreign keys either all as columns or all as nested writes. */
function requireOneStyle({ fields }: Model, data: Args): void {
  const nested = Object.keys(data).find((name) => holdsForeignKey(fields.get(name)))
  if (!nested) return
  const keys = [...fields.values()].flatMap((field) =>
    holdsForeignKey(field) ? field.link.own : [],
  )
  const column = keys.find((name) => name in data)
  if (column) throw malformed(`${column} cannot stand beside ${nested}.`, 'Use connect for both.')
}

/** Gives the writes that it does not know, if the reader passes those on. */
function addWrites(
  reader: Reader,
  relation: RelationField,
  given: unknown,
  nests: Nesting,
  writes: Writes[],
): Args {
  const place = `the data of ${relation.name}`
  const named = keysOf(reader, resolved(given, place), place)
  for (const name in named) {
    const operation = operationIn(NESTED, name)
    if (!operation && reader.keepsUnknown) continue
    if (!operation) throw unknownPart(`the nested write ${name}`)
    const value = resolved(named[name], place)
    const isList = Array.isArray(value)
    if (!mayStand(operation, relation, nests, isList)) {
      throw malformed(
        `${relation.name} takes no such ${name} here.`,
        "Prisma's types say which nested writes it takes.",
      )
    }
    delete named[name]
    // A to-one `delete` or `disconnect` takes true or false.
    const isSwitch =
      typeof value === 'boolean' &&
      operation.finds === 'related' &&
      operation.takes === 'filter' &&
      !relation.list
    if (isSwitch && !value) continue
    const read = (item: unknown): Site => {
      const site = draftOf(relation.target, operation, relation)
      return isSwitch ? site : writeOf(reader, site, resolved(item, place))
    }
    writes.push({
      relation,
      operation,
      isList,
      items: itemsOf(isList ? value : [value], place, read),
    })
  }
  return named
}

function mayStand(
  operation: Operation,
  relation: RelationField,
  nests: Nesting,
  isList: boolean,
): boolean {
  if (nests === 'none' || (nests === 'new' && !ATTACHING.includes(operation))) return false
  if (relation.list) return !(isList && createsMany(operation))
  const empties = operation.deletes ?? operation === NESTED.disconnect
  return !isList && !operation.needsList && (relation.optional || !empties)
}

function writeOf(reader: Reader, site: Draft, given: unknown): Site {
  const { model, operation, relation } = site
  if (operation.takes === 'filter') return withWhere(reader, site, given)
  if (operation.takes === 'data') return withData(reader, site, 'data', given)
  const takesData = operation.updates && !isUpsert(operation) && !relation!.list
  if (takesData && typeof given === 'function') return withData(reader, site, 'data', given)
  const args = keysOf(reader, given, `\`${operation.name}\``)
  site.isBare = takesData && !holdsData(model, args)
  return site.isBare ? withData(reader, site, 'data', args) : withArguments(reader, site, args)
}

/** A to-one `update` holds `where` and `data`, or else is the data, whose fields may be so named. */
function holdsData({ fields }: Model, args: Args): boolean {
  if (!('data' in args) || !fields.has('data')) return 'data' in args
  const { data } = args
  const isData = hasKeys(data) && Object.keys(data).every((name) => fields.has(name))
  return isData && Object.keys(args).every((key) => key === 'where' || key === 'data')
}
