import type { Iteration } from '../../../ir/condition.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter } from '../../../ir/filter.js'
import { negate, refusal } from '../../../ir/logic.js'
import { boolean, joinCases, just, known, refuse, THROWS } from '../../cases/cases.js'
import { isGuessed } from '../../cases/inspect.js'
import type { Evaluation, KnownValue, List, Operand } from '../../cases/operand.js'
import { isAmong } from '../../compare/among.js'
import { compare } from '../../compare/compare.js'
import { readKey } from '../json/json.js'
import { answerByType, isIndex, type MemberRead, type MethodCall, type Table } from '../table.js'
import { toStringMethod } from '../text/convert.js'
import { positionIn } from '../text/search.js'
import type { CallbackCall } from './callback.js'
import { countOf, filtered, mapped } from './list.js'
import { reduce } from './reduce.js'
import { searchItems } from './search.js'

/** To-many relations, scalar lists, Json arrays, and plain arrays searched for a value of the row. */
export const LIST = {
  methods: { includes, indexOf, toString: listToString },
  builtins: { 'Array.isArray': answerByType },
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
      (item) => test(item).fails,
      filtered(list, (item) => test(item).yes),
    ),
  map: ({ list, run }) => visitingAll(list, (item) => run(item).fails, mapped(list, run, false)),
  flatMap: ({ list, run }) => visitingAll(list, (item) => run(item).fails, mapped(list, run, true)),
  reduce,
}

function member({ self, name, origin, context }: MemberRead): Evaluation | undefined {
  if (self.kind !== 'list') return undefined
  if (name === 'length') return just(countOf(self))
  if (!isIndex(name)) return undefined
  if (self.holder) return readKey(context, self.holder, Number(name), origin)
  const problem = 'This reads an item by its position, which the database cannot do.'
  return refuse(origin, problem, 'Use some(), every() or length.', 'order-dependent')
}

/** A method that visits every item throws if any item does. */
function visitingAll(list: List, fails: (item: Operand) => Filter, result: List): Evaluation {
  const failing = list.some(fails)
  return joinCases([[negate(failing), just(result)]], failing)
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
