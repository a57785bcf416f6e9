import { isJson } from '../../schema/relations.js'
import { isOperators, type Args } from '../call/objects.js'
import { REMOVED, topOf, walkFilter, type FilterVisitor } from '../call/walk-filter.js'
import type { Site } from '../call/site.js'
import { preventsSplit, type List } from './count.js'
import { piecesOf, textOf } from './keys.js'
import type { Markers } from './markers.js'
import { sqlStepsOf } from '../sql-steps.js'

/** How to write the filters of one statement again, with the same meaning. */
export interface Remedy {
  /** A longer list becomes SQL, if it can. */
  readonly inSqlAbove: number
  /** Any other list that is longer is cut into pieces, so that Prisma does not choose it. */
  readonly maxLength: number
  /** Whether Prisma must be able to split the statement. */
  readonly allowsSplit: boolean
  /** The one list to leave whole, for Prisma to split. A value in two parts would repeat a row. */
  readonly partition?: { readonly values: readonly unknown[]; readonly distinct: unknown[] }
}

export function rewriteLists(markers: Markers, site: Site, remedy: Remedy): Args {
  const { inSqlAbove, maxLength, allowsSplit, partition } = remedy
  const sql = sqlStepsOf(markers.settings)
  let isPartitioned = false

  const visitor: FilterVisitor = {
    column(condition, field, at, also) {
      if (!field || field.list || isJson(field) || !isOperators(condition)) return condition
      const own = (operators: Args): Args => {
        const test = { [field.name]: operators }
        return allowsSplit && preventsSplit(operators, at) ? { NOT: { NOT: test } } : test
      }
      const mode = condition.mode ? { mode: condition.mode } : {}

      /** The operators that stay, after the long lists among them have gone to `also`. */
      const shortened = (operators: Args, negated: boolean): Args => {
        const left = { ...operators }
        if (isOperators(left.not)) {
          left.not = shortened(left.not, !negated)
          if (Object.keys(left.not as Args).length === 0) delete left.not
        }
        for (const operator of ['in', 'notIn']) {
          const values = left[operator]
          if (!Array.isArray(values)) continue
          const isAmong = (operator === 'in') !== negated
          if (values.length > inSqlAbove && !mode.mode && sql?.canBecomeSql(field, values)) {
            also(sql.list(markers, site, at.model, field, values, isAmong))
          } else if (values === partition?.values && isAmong && at.isRequired && !isPartitioned) {
            isPartitioned = true
            also({ [field.name]: { in: partition.distinct } })
          } else if (values.length > maxLength) {
            const tests = piecesOf(values, maxLength).map((piece) =>
              own({ [isAmong ? 'in' : 'notIn']: piece, ...mode }),
            )
            also(isAmong ? { OR: tests } : { AND: tests })
          } else continue
          delete left[operator]
        }
        return left
      }

      const left = shortened(condition, false)
      if (Object.keys(left).every((operator) => operator === 'mode')) {
        return Object.keys(condition).length > Object.keys(left).length ? REMOVED : condition
      }
      const test = own(left)
      if (!test.NOT) return left
      also(test)
      return REMOVED
    },
  }
  return walkFilter(visitor, site.where, topOf(site.model)) as Args
}

/** The list without repeats, or nothing if the database may take two of its values for one. */
export function distinctValues({ field, values }: List): unknown[] | undefined {
  const distinct = new Map(values.map((value) => [textOf(value) ?? '', value]))
  const isText = field.kind === 'scalar' && field.type === 'String'
  const mayFold = isText && (!!field.native || /mysql|sqlserver/.test(field.provider))
  const folded = new Set([...distinct.keys()].map((key) => key.toLowerCase().trimEnd()))
  return mayFold && folded.size < distinct.size ? undefined : [...distinct.values()]
}
