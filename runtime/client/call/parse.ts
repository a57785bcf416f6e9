import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { Model, RelationField } from '../../ir/model.js'
import { isSkip } from '../../ir/values.js'
import { isSpreadPredicate } from '../../predicates/composition.js'
import { countedRelations, isJson, isRelation, notCounted } from '../../schema/relations.js'
import { ATTACHING, createsMany, isUpsert, NESTED, operationIn, SELECTED } from '../operations.js'
import type { Operation } from '../operations.js'
import { malformed, strayFunction, unknownField, unknownPart } from './errors.js'
import { isArgs, type Args } from './objects.js'
import { parseFilter } from './parse-filter.js'
import { pendingOf } from './pending.js'
import { column } from './selection.js'
import { takesUniqueKey, type Data, type Pick, type Site, type Writes } from './site.js'
import { explicitUndefined, hasKeys, itemsOf, keysOf, resolved, valueOf } from './values.js'
import type { Reader } from './values.js'

// From arguments to a `Site`, by the schema. What is not known here is refused, so no later step
// has to wonder what else an argument might mean to Prisma.

type Draft = { -readonly [Key in keyof Site]: Site[Key] }

const SELECTING = ['select', 'include', 'omit'] as const

export function parseCall(reader: Reader, model: Model, operation: Operation, args: unknown): Site {
  const site = draftOf(model, operation)
  return withArguments(reader, site, ownKeysOf(reader, args ?? {}, 'all the arguments', true))
}

/** Every site has every key from the start, which makes it quick to copy. */
function draftOf(model: Model, operation: Operation, relation?: RelationField): Draft {
  const [where, selection, create, update, options] = [] as undefined[]
  return {
    model,
    operation,
    relation,
    where,
    holdsPredicate: false,
    selection,
    create,
    update,
    options,
  }
}

/** For arguments and selections, of which Prisma reads the own keys, and calls no `toJSON`. */
function ownKeysOf(reader: Reader, given: unknown, place: string, isArguments = false): Args {
  if (typeof given === 'function') throw strayFunction(place)
  const own: Args = {}
  for (const key in hasKeys(given) ? given : keysOf(reader, given, place)) {
    if (!Object.hasOwn(given as Args, key) || key === '__proto__') {
      throw malformed(`The key ${key} in ${place} is inherited.`, 'Pass a plain object.')
    }
    const value = (given as Args)[key]
    const isOptional = isArguments && SELECTING.includes(key as 'omit')
    if (value === undefined && reader.refusesUndefined && !isOptional) throw explicitUndefined(key)
    if (value !== undefined && !isSkip(value) && (value !== null || !isOptional)) own[key] = value
  }
  // These two are read by name, so a getter of a class counts too.
  for (const key of isArguments ? ['select', 'include'] : []) {
    const value = Object.prototype.propertyIsEnumerable.call(given, key) || (given as Args)[key]
    if (isArgs(value)) own[key] = value
  }
  return own
}

function withArguments(reader: Reader, site: Draft, args: Args): Site {
  const { model, operation } = site
  for (const key in args) {
    const given = args[key]
    const place = `\`${key}\``
    if (!operation.takes.includes(key)) {
      if (!reader.keepsUnknown) throw unknownPart(`the argument ${key} of ${operation.name}`)
      if (typeof given === 'function') throw strayFunction(place)
      ;(site.options ??= {})[key] = given
    } else if (key === 'where') withWhere(reader, site, given)
    else if (key === 'having' || key === 'cursor') {
      const { where, holdsPredicate } = parseFilter(reader, model, given, place)
      site[key] = where
      site.holdsPredicate ||= holdsPredicate
    } else if (key === 'data' || key === 'create' || key === 'update') {
      withData(reader, site, key, given)
    } else if (operation.gives !== 'rows' || !SELECTING.includes(key as 'omit')) {
      ;(site.options ??= {})[key] = optionOf(reader, key, given)
    }
  }
  if (operation.gives === 'rows') withSelection(reader, site, args)
  const needs = ['data', 'create', 'update', ...(takesUniqueKey(site) ? ['where'] : [])]
  const missing = needs.find((key) => operation.takes.includes(key) && !(key in args))
  // Prisma creates a row of defaults if there is no data at all.
  if (missing && !reader.keepsUnknown && !(operation.name === 'create' && !site.relation)) {
    throw malformed(`The ${operation.name} on ${model.name} has no \`${missing}\`.`, 'Give it one.')
  }
  return site
}

function withWhere(reader: Reader, site: Draft, given: unknown): Site {
  if (typeof given === 'function' && takesUniqueKey(site)) throw strayFunction('a unique key')
  const { where, holdsPredicate } = parseFilter(reader, site.model, given, '`where`')
  if (typeof given === 'function') site.predicate = given as AnyFunction
  else site.where = where
  site.holdsPredicate ||= holdsPredicate
  return site
}

function optionOf(reader: Reader, key: string, given: unknown): unknown {
  const place = `\`${key}\``
  const entry = (item: unknown): unknown => {
    const isKey = typeof (isArgs(item) ? item.key : item) === 'function'
    return isKey && key === 'orderBy' && reader.takesFunctions ? item : valueOf(reader, item, place)
  }
  const value = Array.isArray(given) ? itemsOf(given, place, entry) : entry(given)
  // A write may send these on in another form, where Prisma would no longer check them.
  if (key === 'limit' && !(Number.isInteger(value) && (value as number) >= 0)) {
    throw malformed('`limit` is not a whole number from 0 up.', 'Give one, or leave it out.')
  }
  if (key === 'skipDuplicates' && typeof value !== 'boolean') {
    throw malformed('`skipDuplicates` is not true or false.', 'Give one of those, or leave it out.')
  }
  return value
}

function withSelection(reader: Reader, site: Draft, args: Args): void {
  const { select, include, omit } = args
  if (!select && !include && !omit) return
  if (select && (include || omit)) {
    const problem = '`select` cannot stand beside `include` or `omit`.'
    throw malformed(problem, 'Put the relations in `select`, and name only what you want.')
  }
  if (typeof select === 'function' && reader.takesFunctions) {
    site.selection = { isExplicit: true, picks: [], project: select as AnyFunction }
    return
  }
  const picks: Pick[] = []
  for (const under of SELECTING) {
    const given = args[under] ? ownKeysOf(reader, args[under], `\`${under}\``) : {}
    for (const name in given) {
      const pick = pickOf(reader, site.model, under, name, given[name])
      if (pick) picks.push(pick)
    }
  }
  site.selection = { isExplicit: !!select, picks }
}

/** For Prisma anything but `false` picks a relation or a column, even `0` and `''`. */
function pickOf(
  reader: Reader,
  model: Model,
  under: (typeof SELECTING)[number],
  name: string,
  given: unknown,
): Pick | undefined {
  const place = `the selection of ${name}`
  if (typeof given === 'function') throw strayFunction(place)
  if (given === false && under !== 'omit' && name !== '$scalars') {
    const isKnown = model.fields.has(name) || name === '_count' || reader.isComputed(model, name)
    if (isKnown || reader.isResultField(model, name)) return undefined
  }
  const field = model.fields.get(name)
  const args = (): Args => (isFlag(given) ? {} : ownKeysOf(reader, given, place, true))
  if (isRelation(field) && under !== 'omit') {
    const site = withArguments(reader, draftOf(field.target, SELECTED.include, field), args())
    return { kind: 'relation', name, site }
  }
  if (name === '_count' && under !== 'omit') {
    return {
      kind: 'counts',
      name,
      sites: countsOf(reader, model, given === true ? undefined : args()),
    }
  }
  const isColumn = field
    ? !isRelation(field)
    : reader.isComputed(model, name) || reader.isResultField(model, name)
  if (isColumn && under === 'omit') return column(name, !given)
  if (field?.kind === 'relation' && isColumn) return { kind: 'other', name, under, value: given }
  if (isColumn && under === 'select' && (!field || Object.keys(args()).length === 0)) {
    return field || given ? column(name, true) : undefined
  }
  if (isColumn || field || name === '_count') {
    const hint =
      'A column takes true or false in `select` and `omit`. A relation goes in `select` or `include`.'
    throw malformed(`${model.name}.${name} cannot stand in \`${under}\` in this way.`, hint)
  }
  if (reader.keepsUnknown) return { kind: 'other', name, under, value: given }
  throw isArgs(given) ? unknownPart(`the selection ${name}`) : unknownField(model, name)
}

function isFlag(value: unknown): boolean {
  return value === '' || /^(boolean|number|bigint)$/.test(typeof value)
}

/** Without arguments, every list is counted. */
function countsOf(reader: Reader, model: Model, args: Args | undefined): Site[] {
  const lists = countedRelations(model)
  const other = Object.keys(args ?? {}).find((key) => key !== 'select')
  if (other) throw unknownPart(`the argument _count.${other}`)
  const picks = args
    ? ownKeysOf(reader, args.select, 'the selection of _count')
    : Object.fromEntries(lists.map((name) => [name, true]))
  return Object.entries(picks).flatMap(([name, given]) => {
    if (!lists.includes(name)) throw malformed(...notCounted(model, name), 'unknown-field')
    if (given === false) return []
    const field = model.fields.get(name) as RelationField
    const own = isFlag(given) ? {} : ownKeysOf(reader, given, `the selection of ${name}`, true)
    return withArguments(reader, draftOf(field.target, SELECTED.count, field), own)
  })
}

function withData(reader: Reader, site: Draft, key: string, given: unknown): Site {
  const { model, operation } = site
  const isUpdate = key === 'update' || (key === 'data' && !!operation.updates)
  // A write of many rows has no nested writes.
  const nests =
    createsMany(operation) || operation.finds === 'many' ? 'none' : isUpdate ? 'all' : 'new'
  const read = (item: unknown): Data => dataOf(reader, model, item, nests)
  if (createsMany(operation)) {
    const rows = resolved(given, 'the data')
    site.rows = itemsOf(Array.isArray(rows) ? rows : [rows], 'the data', (it) => read(it).columns)
  } else if (isUpdate && typeof given === 'function' && !site.relation && reader.takesFunctions) {
    site.change = given as AnyFunction
  } else site[isUpdate ? 'update' : 'create'] = read(given)
  return site
}

function dataOf(reader: Reader, model: Model, given: unknown, nests: 'all' | 'new' | 'none'): Data {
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

/** Gives the writes that it does not know, where those are kept. */
function addWrites(
  reader: Reader,
  relation: RelationField,
  given: unknown,
  nests: 'all' | 'new' | 'none',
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
    const mayUnlink =
      relation.list ||
      relation.optional ||
      operation.takes !== 'filter' ||
      operation === NESTED.connect
    const fits = relation.list
      ? !(isList && createsMany(operation))
      : !isList && !operation.needsList
    if (
      !fits ||
      !mayUnlink ||
      nests === 'none' ||
      (nests === 'new' && !ATTACHING.includes(operation))
    ) {
      throw malformed(
        `${relation.name} takes no such ${name} here.`,
        "Prisma's types say which nested writes it takes.",
      )
    }
    delete named[name]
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
