import type { Column, Filter } from '../../ir/filter.js'
import { nativeTypeOfColumn } from '../../schema/native/native.js'
import { UNUSUAL } from '../../schema/storable.js'
import {
  piecesOf,
  placeholder,
  type Context,
  type Dialect,
  type SqlValue,
} from './template/context.js'
import { boundForm } from './types/literal.js'

/** A template with its placeholders numbered. It holds no value. */
export interface Layout {
  readonly sql: string
  readonly strings: readonly string[]
  /** For each placeholder, the index of its value. */
  readonly holes: readonly number[]
}

export function layoutOf(context: Context, template: string): Layout {
  const pieces = piecesOf(context, template)
  const strings = pieces.filter((_, at) => at % 2 === 0)
  const holes = pieces.filter((_, at) => at % 2 === 1).map(Number)
  const sql = strings.reduce(
    (text, next, position) => text + placeholder(context.dialect, position) + next,
  )
  return { sql, strings, holes }
}

type PlainTest = Extract<Filter, { kind: 'compare' | 'null' }>

const columnOf = (test: PlainTest): Column =>
  test.kind === 'null' ? test.column : (test.left as Column)
const relationOf = (test: PlainTest): string | boolean =>
  test.kind === 'null' ? test.negated : test.operator
const takesNull = (test: PlainTest): boolean => test.kind === 'compare' && test.orNull

/** What some tests bind, if they are all so plain that their SQL is the same for every value. */
export function plainValuesOf(tests: readonly Filter[], dialect: Dialect): SqlValue[] | undefined {
  const values: SqlValue[] = []
  for (const test of tests) {
    if (test.kind === 'null') continue
    if (test.kind !== 'compare') return undefined
    const { left, right, operator } = test
    if (left.kind !== 'column' || left.path || right.kind !== 'value') return undefined
    const { value } = right
    const isPlain =
      typeof value === 'string'
        ? (operator === 'eq' || operator === 'ne') &&
          (left.type === 'string' || left.type === 'enum') &&
          !UNUSUAL.test(value)
        : left.type === typeof value && typeof value !== 'bigint'
    const bound =
      isPlain && !nativeTypeOfColumn(left).quirk ? boundForm(dialect, left, value) : undefined
    if (bound === undefined) return undefined
    values.push(bound)
  }
  return values
}

/** The options of `toSql` on which the text depends. */
interface Settings {
  readonly text?: string | undefined
  readonly alias?: string | undefined
  readonly namespace?: string | undefined
}

interface Known {
  readonly tests: readonly { column: Column; relation: string | boolean; orNull: boolean }[]
  readonly options: Settings
  readonly layout: Layout
}

/** A rule is mostly run again with other values. This is the latest that starts with each column. */
const known = new WeakMap<Column, Known>()

/** For tests that have `plainValuesOf`. */
export function knownLayout(tests: readonly Filter[], options: Settings): Layout | undefined {
  const entry = known.get(columnOf(tests[0] as PlainTest))
  const isSame =
    entry?.tests.length === tests.length &&
    entry.options.text === options.text &&
    entry.options.alias === options.alias &&
    entry.options.namespace === options.namespace &&
    entry.tests.every(({ column, relation, orNull }, index) => {
      const test = tests[index] as PlainTest
      return (
        columnOf(test) === column && relationOf(test) === relation && takesNull(test) === orNull
      )
    })
  return isSame ? entry.layout : undefined
}

export function remember(tests: readonly Filter[], options: Settings, layout: Layout): void {
  const shapes = (tests as PlainTest[]).map((test) => ({
    column: columnOf(test),
    relation: relationOf(test),
    orNull: takesNull(test),
  }))
  known.set(shapes[0]!.column, { tests: shapes, options, layout })
}
