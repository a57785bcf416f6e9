import type { Iteration } from '../../../ir/condition.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter } from '../../../ir/filter.js'
import { negate, refusal } from '../../../ir/filters/logic.js'
import { boolean, joinCases, just, known, THROWS, unlessFails } from '../../cases/cases.js'
import { isGuessed } from '../../cases/inspect.js'
import type { Evaluation, KnownValue, List, Operand } from '../../cases/operand.js'
import { isAmong } from '../../compare/among.js'
import { compare } from '../../compare/compare.js'
import { byPosition } from '../../picks/position.js'
import { readKey } from '../json/json.js'
import {
  answerByType,
  isIndex,
  type CallbackCall,
  type MemberRead,
  type MethodCall,
  type Table,
} from '../table.js'
import { toStringMethod } from '../text/convert.js'
import { positionIn } from '../text/search.js'
import { countOf, filtered, flattened, mapped } from './list.js'
import { firstItem, reversed } from './pick.js'
import { reduce } from './reduce.js'
import { searchItems } from './search.js'
import { sort } from './sort.js'
import { SPREADS } from './spread.js'

/** To-many relations, scalar lists, Json arrays, and plain arrays searched for a value of the row. */
export const LIST = {
  methods: { includes, indexOf, at, slice, toReversed, toString: listToString },
  builtins: { 'Array.isArray': answerByType, ...SPREADS },
  member,
} satisfies Table

/** The methods that take a callback. */
export const LIST_CALLBACKS: Record<Iteration, (call: CallbackCall) => Evaluation> = {
  some: searchItems,
  every: searchItems,
  find: searchItems,
  filter: ({ list, test }) =>
    visitingAll(
      list,
      test,
      filtered(list, (item) => test(item).yes),
    ),
  map: ({ list, run }) => visitingAll(list, run, mapped(list, run)),
  flatMap: ({ list, run }) => visitingAll(list, run, flattened(mapped(list, run))),
  reduce,
  reduceItems: reduce,
  toSorted: sort,
}

function member({ self, name, origin, context }: MemberRead): Evaluation | undefined {
  if (self.kind !== 'list') return undefined
  if (name === 'length') return just(countOf(self))
  return isIndex(name) ? itemAt({ self, name, origin, context }, Number(name)) : undefined
}

function at({ self, args: [index], ...call }: MethodCall): Evaluation | undefined {
  if (self.kind !== 'list' || index?.kind !== 'known') return undefined
  return Number.isInteger(index.value) ? itemAt({ ...call, self }, Number(index.value)) : undefined
}

function itemAt({ self, origin, context }: MemberRead<List>, index: number): Evaluation {
  const { holder, rows } = self
  if (holder && index >= 0) return readKey(context, holder, index, origin)
  if (!rows || (index !== 0 && index !== -1)) return just(byPosition(origin))
  return firstItem(context, index === 0 ? rows : reversed(rows), origin)
}

/** Only a whole copy. Without a schema, a field that is cut is taken to be text. */
function slice({ self, args: [start, end] }: MethodCall): Evaluation | undefined {
  const isWhole = !start || (start.kind === 'known' && start.value === 0 && !end)
  if (isGuessed(self) && start) return THROWS
  return self.kind === 'list' && isWhole ? just(self) : undefined
}

function toReversed({ self }: MethodCall): Evaluation | undefined {
  return self.kind === 'list' && self.rows
    ? just({ ...self, rows: reversed(self.rows) })
    : undefined
}

/** A method that visits every item throws if any item does. */
function visitingAll(
  list: List,
  visit: (item: Operand) => { fails: Filter },
  result: List,
): Evaluation {
  const fails = list.some((item) => visit(item).fails)
  return unlessFails(fails, just(result))
}

function includes({ self, args, origin }: MethodCall): Evaluation | undefined {
  const [sought] = args
  if (self.kind !== 'list' || !sought || args.length > 1) return undefined
  return boolean(
    self.some((item) =>
      item.kind === 'known' && sought.kind === 'known'
        ? isAmong(item, [sought.value], origin)
        : compare('===', item, sought, origin),
    ),
  )
}

function indexOf({ self, args, origin }: MethodCall): Evaluation | undefined {
  const [sought] = args
  if (!sought || args.length > 1) return undefined
  if (self.kind !== 'list')
    return indexInPlainList((self as KnownValue).value as unknown[], sought, origin)
  const found = self.some((item) => compare('===', item, sought, origin))
  const problem = 'Items in a database have no position.'
  return positionIn(found, refusal(origin, problem, 'Use includes().', 'order-dependent'), origin)
}

function indexInPlainList(list: readonly unknown[], sought: Operand, origin?: Origin): Evaluation {
  const firstAt = new Map(list.map((value, index) => [value, index] as const).reverse())
  return joinCases([
    ...[...firstAt]
      .reverse()
      .map(([value, index]) => [isAmong(sought, [value], origin), known(index)] as const),
    [negate(isAmong(sought, list, origin)), known(-1)],
  ])
}

/** Without a schema, a field that is used as text is taken not to be a list. */
function listToString(call: MethodCall): Evaluation | undefined {
  return isGuessed(call.self) ? THROWS : toStringMethod(call)
}
