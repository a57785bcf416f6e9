import type { Field, Model, RelationField } from '../../../ir/model.js'
import { isSpreadPredicate } from '../../../predicates/composition.js'
import { isJson } from '../../../schema/relations.js'
import type { Where } from '../../../targets/prisma/target.js'
import { isMalformed, malformed, spreadPredicate, strayFunction } from '../errors.js'
import { unknownField, unknownPart } from '../errors.js'
import { isLogic, type Args } from '../objects.js'
import { isTrace } from '../traces.js'
import { hasKeys, itemsOf, keysOf, resolved, valueOf, type Reader } from './values.js'

const TESTS = { list: ['some', 'every', 'none'], one: ['is', 'isNot'] }

/** A copy of a filter with only what the schema knows, and whether there is a predicate in it. */
export function parseFilter(
  reader: Reader,
  model: Model,
  given: unknown,
  place: string,
): { where: Where; holdsPredicate: boolean } {
  let holdsPredicate = false

  function part(model: Model, given: unknown): unknown {
    if (typeof given !== 'function') return filter(model, resolved(given, place))
    if (place === '`cursor`') throw strayFunction('`cursor`, or for any part of it')
    if (!reader.takesFunctions) {
      const problem = 'A predicate was sent through a client that does not translate it.'
      throw malformed(problem, 'Extend that client with expressionify().')
    }
    holdsPredicate = true
    return given
  }

  function filter(model: Model, given: unknown): Where {
    const where = keysOf(reader, given, place)
    if (isSpreadPredicate(given as object)) throw spreadPredicate()
    for (const key in where) {
      const field = model.fields.get(key)
      if (isLogic(key)) {
        const parts = resolved(where[key], place)
        where[key] = Array.isArray(parts)
          ? itemsOf(parts, place, (item) => part(model, item))
          : part(model, parts)
        holdsPredicate ||= isTrace(where[key])
      } else if (field?.kind === 'relation')
        where[key] = relation(field, resolved(where[key], place))
      else if (field) where[key] = condition(field, where[key])
      else where[key] = notAField(model, key, where[key])
    }
    return where
  }

  function relation(field: RelationField, given: unknown): unknown {
    const { name, target, list, link } = field
    if (typeof given === 'function' && list) throw strayFunction(`the filter of the list ${name}`)
    if (typeof given === 'function') return part(target, given)
    if (given === null && !list) return null
    if (link.kind === 'embedded' && !hasKeys(given)) return given
    const tests = keysOf(reader, given, `the filter of ${name}`)
    if (isSpreadPredicate(given as object)) throw spreadPredicate()
    const known = TESTS[list ? 'list' : 'one']
    const others = Object.keys(tests).filter((test) => !known.includes(test))
    if (link.kind !== 'embedded' && !list) {
      if (others.length === Object.keys(tests).length) return filter(target, tests)
      if (namesColumn(target, tests)) return { is: filter(target, tests) }
    }
    if (others[0] && link.kind !== 'embedded' && !reader.keepsUnknown) {
      throw unknownPart(`the filter ${name}.${others[0]}`)
    }
    for (const test of known) {
      if (test in tests && (list || tests[test] !== null)) tests[test] = part(target, tests[test])
    }
    return tests
  }

  /** A model may have a field named `is`. Prisma takes the key for that only if it must. */
  function namesColumn(model: Model, tests: Args): boolean {
    if (!Object.keys(tests).every((key) => model.fields.has(key) || isLogic(key))) return false
    const strict = { ...reader, keepsUnknown: false }
    try {
      for (const [key, test] of Object.entries(tests)) {
        if (!TESTS.one.includes(key)) return true
        if (test !== null) parseFilter(strict, model, { AND: [test] }, place)
      }
      return false
    } catch (error) {
      if (isMalformed(error)) return true
      throw error
    }
  }

  /** Prisma checks the operators. None of them can reach another row. */
  function condition(field: Field, given: unknown): unknown {
    const place = `the value of ${field.name}`
    if (!isJson(field) || typeof given === 'function') return valueOf(reader, given, place)
    const value = resolved(given, place)
    if (!hasKeys(value) || '$type' in value) return valueOf(reader, given, place)
    const operators = keysOf(reader, value, place)
    if ('path' in operators) operators.path = valueOf(reader, operators.path, place)
    return operators
  }

  function notAField(model: Model, name: string, given: unknown): unknown {
    // Its translation refuses a function, with the field's type.
    if (typeof given === 'function' && reader.isComputed(model, name)) return given
    const value = resolved(given, place)
    const columns = hasKeys(value) ? Object.keys(value) : []
    // A unique key of several columns has a name of its own, which Prisma checks.
    const isKey = columns[0] && columns.every((it) => 'column' in (model.fields.get(it) ?? {}))
    if (isKey || reader.isComputed(model, name))
      return valueOf(reader, given, `the value of ${name}`)
    if (reader.keepsUnknown) return given
    throw unknownField(model, name)
  }

  const where = part(model, given)
  return { where: typeof where === 'function' ? { AND: where } : (where as Where), holdsPredicate }
}
