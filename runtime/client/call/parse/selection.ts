import type { AnyFunction } from '../../../ir/attachment.js'
import type { Model, RelationField } from '../../../ir/model.js'
import { isSkip } from '../../../ir/values.js'
import { countedRelations, isRelation, notCounted } from '../../../schema/relations.js'
import { writesMany, SELECTED, type Operation } from '../../operations.js'
import {
  emptySelection,
  malformed,
  notA,
  strayFunction,
  unknownField,
  unknownPart,
} from '../errors.js'
import { isArgs, type Args } from '../objects.js'
import { column } from '../selection.js'
import type { Pick, Selection, Site } from '../site.js'
import { argumentsOf, draftOf, withArguments } from './parse.js'
import { explicitUndefined, requireKeys, type Reader } from './values.js'

// For Prisma, anything but `false` and `undefined` picks a relation or a column, even `0` and `''`.

export const SELECTING = ['select', 'include', 'omit'] as const

type Under = (typeof SELECTING)[number]

export function parseSelection(
  reader: Reader,
  { model, operation }: Site,
  args: Args,
): Selection | undefined {
  const { select, include, omit } = args
  if (!select && !include && !omit) return undefined
  if (select && (include || omit)) {
    const problem = '`select` cannot stand beside `include` or `omit`.'
    throw malformed(problem, 'Put the relations in `select`, and name only what you want.')
  }
  if (typeof select === 'function' && reader.takesFunctions) {
    return { isExplicit: true, picks: [], project: select as AnyFunction }
  }
  const picks: Pick[] = []
  for (const under of SELECTING) {
    const flags = args[under] as Args | undefined
    const entries = flags ? entriesOf(reader, flags, under) : []
    // Prisma asks for the fields of result extensions by name, so inherited and skipped ones count.
    for (const name in flags) {
      const isMissed = !Object.hasOwn(flags, name) || (under === 'select' && isSkip(flags[name]))
      if (isMissed && reader.isResultField(model, name) && !model.fields.has(name))
        entries.push([name, flags[name]])
    }
    for (const [name, given] of entries) {
      const field = model.fields.get(name)
      const isList = name === '_count' || (isRelation(field) && field.list)
      if (isList && writesMany(operation)) throw misplaced(model, name, under)
      const pick = pickOf(reader, model, under, name, given)
      if (pick) picks.push(pick)
    }
  }
  if (select && picks.length === 0) throw emptySelection(model)
  return { isExplicit: !!select, picks }
}

/** The argument `_sum` and the like, or the `select` of a count. Prisma checks the names. */
export function parseTotals(reader: Reader, given: unknown, key: string): unknown {
  if ((!isArgs(given) && typeof given !== 'function') || isSkip(given)) return given
  const entries = entriesOf(reader, given, key).map(([name, value]) => {
    if (typeof value === 'function') throw strayFunction(`the selection of ${name}`)
    if (name.startsWith('$')) throw notA(key, 'columns')
    if (isFlag(value)) return [name, value !== false]
    throw notA(`${key}.${name}`, 'true or false')
  })
  return Object.fromEntries(entries)
}

/** Here Prisma reads the own keys, and calls no `toJSON`. */
function entriesOf(reader: Reader, given: unknown, key: string): [string, unknown][] {
  const entries: [string, unknown][] = []
  for (const [name, value] of Object.entries(requireKeys(given, `\`${key}\``))) {
    if (value === undefined && reader.refusesUndefined) throw explicitUndefined(name)
    // Under `omit`, even `Prisma.skip` takes the place of the client's own option.
    if (!isSkip(value)) entries.push([name, value !== undefined && value])
    else if (key === 'omit') entries.push([name, false])
  }
  return entries
}

function isFlag(value: unknown): boolean {
  return value === true || value === '' || /^(boolean|number|bigint)$/.test(typeof value)
}

function pickOf(
  reader: Reader,
  model: Model,
  under: Under,
  name: string,
  given: unknown,
): Pick | undefined {
  if (typeof given === 'function') throw strayFunction(`the selection of ${name}`)
  const field = model.fields.get(name)
  const isCounts = name === '_count' && countedRelations(model).length > 0
  if (isRelation(field) || isCounts) {
    if (under === 'omit') throw misplaced(model, name, under)
    if (given === false) return undefined
    if (!isRelation(field)) return { kind: 'counts', name, sites: countsOf(reader, model, given) }
    return { kind: 'relation', name, site: relatedSite(reader, field, SELECTED.include, given) }
  }
  if (!field && !reader.isComputed(model, name) && !reader.isResultField(model, name)) {
    if (reader.keepsUnknown) return { kind: 'other', name, under, value: given }
    throw isArgs(given) ? unknownPart(`the selection ${name}`) : unknownField(model, name)
  }
  if (under === 'omit') return column(name, !given)
  // A composite type, whose own fields may be selected.
  if (field?.kind === 'relation') return { kind: 'other', name, under, value: given }
  // Prisma takes a false flag for a column of `include` as an `omit`.
  if (under === 'include' && given === false && field) return column(name, false)
  if (under === 'include' || (field && !isFlag(given))) throw misplaced(model, name, under)
  return (field ? given !== false : given) ? column(name, true) : undefined
}

function relatedSite(
  reader: Reader,
  field: RelationField,
  operation: Operation,
  given: unknown,
): Site {
  const args = isFlag(given) ? {} : argumentsOf(reader, given, `the selection of ${field.name}`)
  return withArguments(reader, draftOf(field.target, operation, field), args)
}

function countsOf(reader: Reader, model: Model, given: unknown): Site[] {
  const lists = countedRelations(model)
  const { select, ...others } = given === true ? ({} as Args) : argumentsOf(reader, given, '_count')
  const other = Object.keys(others).find((key) => key !== 'include' || others[key])
  if (other) throw unknownPart(`the argument _count.${other}`)
  const picks =
    given === true
      ? lists.map((name) => [name, true] as const)
      : entriesOf(reader, select, '_count.select')
  const sites = picks.flatMap(([name, pick]) => {
    if (!lists.includes(name)) throw malformed(...notCounted(model, name), 'unknown-field')
    return pick === false
      ? []
      : relatedSite(reader, model.fields.get(name) as RelationField, SELECTED.count, pick)
  })
  if (sites.length === 0) throw emptySelection(model)
  return sites
}

function misplaced({ name: model }: Model, name: string, under: Under): Error {
  return malformed(
    `${model}.${name} cannot stand in \`${under}\` in this way.`,
    'A column takes true or false in `select` and `omit`. A relation goes in `select` or `include`.',
  )
}
