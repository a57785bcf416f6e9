import type { AnyFunction } from '../../../ir/attachment.js'
import type { Model, RelationField } from '../../../ir/model.js'
import { isSkip } from '../../../ir/values.js'
import { ARGUMENTS, CALLS, TOTALS, type Operation } from '../../operations.js'
import { malformed, notA, strayFunction, unknownPart } from '../errors.js'
import { isArgs, type Args } from '../objects.js'
import { takesUniqueKey, type Site } from '../site.js'
import { withData } from './data.js'
import { parseFilter } from './filter.js'
import { parseSelection, parseTotals, SELECTING } from './selection.js'
import { explicitUndefined, itemsOf, requireKeys, valueOf, type Reader } from './values.js'

// From arguments to a `Site`, by the schema. What is not known here is refused, so no later step
// has to wonder what else an argument might mean to Prisma.

export type Draft = { -readonly [Key in keyof Site]: Site[Key] }

const NEEDED = ['data', 'create', 'update', 'where']

export function parseCall(reader: Reader, model: Model, operation: Operation, args: unknown): Site {
  const site = draftOf(model, operation)
  return withArguments(
    reader,
    site,
    argumentsOf(reader, args === undefined ? {} : args, 'all the arguments'),
  )
}

export function draftOf(model: Model, operation: Operation, relation?: RelationField): Draft {
  return { model, operation, relation, where: undefined, predicate: undefined }
}

/** The arguments that are given. Of these Prisma reads the own keys, and calls no `toJSON`. */
export function argumentsOf(reader: Reader, given: unknown, place: string): Args {
  const object = requireKeys(given, place)
  // Prisma reads these two by name, so inherited ones count, and the getters of a class.
  const { select, include } = object
  const args: Args = { select, include }
  for (const key in object) {
    if (key === 'select' || key === 'include') continue
    if (key === '__proto__' || !Object.hasOwn(object, key)) {
      if (!ARGUMENTS.has(key)) continue
      const problem = `The argument ${key} is inherited, and Prisma reads such a one only if it has a query hook.`
      throw malformed(problem, 'Pass a plain object.')
    }
    const value = object[key]
    if (value === undefined && reader.refusesUndefined && key !== 'omit')
      throw explicitUndefined(key)
    // Prisma takes a total for wanted if its key is there at all.
    if ((value !== undefined && !isSkip(value)) || TOTALS.includes(key as '_sum')) args[key] = value
  }
  return args
}

export function withArguments(reader: Reader, site: Draft, args: Args): Site {
  const { model, operation } = site
  for (const key in args) {
    const given = args[key]
    const isSelecting = SELECTING.includes(key as 'omit')
    if (isSelecting && (operation.gives === 'rows' || given === undefined)) continue
    if (!operation.takes.includes(key) && (given === undefined || isSkip(given))) continue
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
    } else {
      const isTotals = isSelecting || TOTALS.includes(key as '_sum')
      ;(site.options ??= {})[key] = isTotals
        ? parseTotals(reader, given, key)
        : optionOf(reader, key, given)
    }
  }
  if (operation.gives === 'rows') site.selection = parseSelection(reader, site, args)
  const missing = NEEDED.find(
    (key) =>
      !(key in args) &&
      (key === 'where' ? takesUniqueKey(site) : !operation.reads) &&
      operation.takes.includes(key),
  )
  // Prisma creates a row of defaults if there is no data at all.
  if (missing && !reader.keepsUnknown && operation !== CALLS.create) {
    throw notA(`the ${operation.name} on ${model.name}`, `\`${missing}\``)
  }
  return site
}

export function withWhere(reader: Reader, site: Draft, given: unknown): Site {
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
  // Prisma picks the result's fields by `by` before it calls any `toJSON`.
  if (key === 'by' && [given].flat().some(isArgs)) {
    throw notA(place, 'names')
  }
  const value = Array.isArray(given) ? itemsOf(given, place, entry) : entry(given)
  // A write may send these on in another form, where Prisma would no longer check them.
  if (key === 'limit' && !(Number.isInteger(value) && (value as number) >= 0)) {
    throw notA(place, 'a whole number from 0 up')
  }
  if (key === 'skipDuplicates' && typeof value !== 'boolean') {
    throw notA(place, 'true or false')
  }
  return value
}
