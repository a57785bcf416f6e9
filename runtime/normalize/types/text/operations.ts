import type { Origin } from '../../../ir/error.js'
import type { Operation, TestOf } from '../../../ir/filter.js'
import { refusal, TRUE } from '../../../ir/filters/logic.js'
import { andThen, boolean, either, just, known, refuse } from '../../cases/cases.js'
import { compute, needsSql } from '../../cases/database-value.js'
import { isDynamic, isGuessed } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation, Operand } from '../../cases/operand.js'
import { isKnownText, searchText } from '../../compare/captured.js'
import {
  isIndex,
  onDatabaseValue,
  type MemberRead,
  type Method,
  type MethodCall,
  type Table,
} from '../table.js'
import { concat, toText } from './convert.js'
import { matches, patternIn } from './regexp.js'
import { positionIn, search } from './search.js'
import { at, cutting, lengthOf, letterAt } from './slice.js'
import { split } from './split.js'

export const TEXT = {
  methods: {
    toLowerCase: rewriting('lower'),
    toUpperCase: rewriting('upper'),
    trim: rewriting('trim'),
    trimStart: rewriting('trimStart'),
    trimEnd: rewriting('trimEnd'),
    includes: searching('contains'),
    startsWith: searching('startsWith'),
    endsWith: searching('endsWith'),
    indexOf: onSoughtText(indexOf),
    match,
    concat: concatAll,
    slice: cutting((start, end) => [start, end]),
    substring: cutting((a, b) => [Math.max(0, Math.min(a, b)), Math.max(0, a, b)]),
    charAt: cutting((index) => (index < 0 ? [0, 0] : [index, index + 1])),
    at: onDatabaseValue(at),
    split: onDatabaseValue(split),
    replace: onDatabaseValue(replace),
    replaceAll: onDatabaseValue(replace),
    toString: itself,
    valueOf: itself,
  },
  builtins: {
    String: ({ args, origin }) => toText(args[0], origin),
  },
  member,
} satisfies Table

function member({ self, name, origin }: MemberRead): Evaluation | undefined {
  if (self.kind !== 'database') return undefined
  if (name === 'length') return just(lengthOf(self, origin))
  if (!isIndex(name) || isGuessed(self)) return undefined
  if (!isDynamic(self)) return letterAt(self, Number(name), origin)
  const problem = 'If this Json value is text, an index reads one letter of it.'
  return refuse(origin, problem, 'Test Array.isArray(x) first.', 'mixed-types')
}

function replace(call: MethodCall<DatabaseValue>): Evaluation {
  const { self, context } = call
  return context.sql?.replace(call) ?? just(needsSql('string', self))
}

function itself({ self }: MethodCall): Evaluation {
  return just(self)
}

/** A method without arguments that the database runs on the whole text. */
function rewriting(operation: Operation): Method {
  return onDatabaseValue(({ self }) => just(compute('string', operation, self)))
}

function searching(operator: TestOf<'text'>['operator']): Method {
  return onSoughtText((text, part, origin) => boolean(searchText(operator, text, part, origin)))
}

function indexOf(text: Operand, part: Operand, origin: Origin | undefined): Evaluation {
  const found = search('contains', text, part, origin)
  return positionIn(found, search('startsWith', text, part, origin), origin)
}

/** A method that takes its only argument as text. */
function onSoughtText(method: typeof indexOf): Method {
  return ({ self, args, origin }) => {
    const [sought] = args
    if (!sought || args.length > 1) return undefined
    if (isKnownText(sought)) return method(self, sought, origin)
    if (patternIn(sought)) return undefined
    return andThen(toText(sought, origin), (part) => method(self, part, origin))
  }
}

function match({ self, args, origin }: MethodCall): Evaluation | undefined {
  const pattern = patternIn(args[0])
  if (!pattern || pattern.sticky) return undefined
  const why = refusal(
    origin,
    'The database cannot give the parts of a match.',
    'Use pattern.test(text).',
  )
  const found = just({ kind: 'opaque', truthy: TRUE, why })
  return either(matches(self, pattern.source, pattern.flags, origin), found, known(null))
}

function concatAll({ self, args, origin }: MethodCall): Evaluation {
  return args.reduce(
    (sum, arg) => andThen(sum, (a) => andThen(toText(arg, origin), (b) => concat(a, b))),
    just(self),
  )
}
