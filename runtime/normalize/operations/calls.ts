import { isMetering } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import { andThen, attempt, eachValue, just, known, refuse, THROWS } from '../cases/cases.js'
import { isDynamic, isGuessed, isNullish, sampleOf, typeOf } from '../cases/inspect.js'
import type { Evaluation, KnownValue } from '../cases/operand.js'
import { DECIMAL } from '../types/decimal/operations.js'
import { SPREADS } from '../types/list/spread.js'
import { callMethod, METHODS } from '../types/methods.js'
import { runBuiltin, type BuiltinCall, type MemberRead, type MethodCall } from '../types/table.js'
import { BUILTIN_TABLE, tableOf } from '../types/tables.js'
import { isPlainPattern } from '../types/text/regexp.js'
import { PIECES } from '../types/text/split.js'

/** `self.name`. */
export function readMember(read: MemberRead): Evaluation {
  const { self, name, origin } = read
  if (self.kind === 'known') return attempt(() => (self.value as Record<string, unknown>)[name])
  const member = tableOf(self).member?.(read)
  if (member) return member
  if (self.kind === 'opaque') return self.member?.(name) ?? just(self.why)
  if (isDynamic(self)) return known((sampleOf(self) as Record<string, unknown>)[name])
  const values = eachValue(self)
  if (values) return andThen(values, (value) => readMember({ ...read, self: value }))
  const hint = 'Check the name against the schema.'
  return refuse(origin, `The database cannot read ${name} of this value.`, hint)
}

/** `self.name(...args)`. */
export function applyMethod(call: MethodCall): Evaluation {
  const { self, name, args, origin } = call
  if (isNullish(self)) return THROWS
  if (self.kind === 'opaque') {
    const method = self.pieces && Object.hasOwn(PIECES.methods, name) && tableOf(self).methods[name]
    return (method && method(call)) || just(self.why)
  }
  // Only data can be of a kind that lacks the method. Anywhere else it is a mistake.
  if (isDynamic(self) && typeof (sampleOf(self) as Record<string, unknown>)[name] !== 'function') {
    const mayBeDecimal =
      isGuessed(self) && typeOf(self) === 'number' && Object.hasOwn(DECIMAL.methods, name)
    return mayBeDecimal ? unsupported(name, origin) : THROWS
  }
  if (!METHODS.has(name)) return unsupported(name, origin)
  const operands = [self, ...args]
  // JavaScript's engine could backtrack without end on the pattern of a stored rule.
  const isRisky = name === 'match' && isMetering() && !isPlainPattern(args[0])
  if (!isRisky && operands.every((operand): operand is KnownValue => operand.kind === 'known')) {
    const [of, ...values] = operands.map(({ value }) => value)
    return attempt(() => callMethod(of, name, values))
  }
  const values = eachValue(self)
  if (values) return andThen(values, (value) => applyMethod({ ...call, self: value }))
  const { methods } = tableOf(self)
  if (Object.hasOwn(methods, name)) return methods[name]?.(call) ?? unsupported(name, origin)
  // Without a schema, a field whose slice() or concat() is called is taken to be text.
  const isText = self.kind === 'list' && isGuessed(self) && /^(slice|concat|valueOf)$/.test(name)
  return isText ? THROWS : unsupported(name, origin)
}

function unsupported(name: string, origin: Origin | undefined): Evaluation {
  const hint = 'docs/translation.md lists the methods that translate.'
  return refuse(origin, `${name}() has no translation for this value and these arguments.`, hint)
}

/** A global function such as `Number` or `Math.floor`. */
export function applyBuiltin(call: BuiltinCall): Evaluation {
  const { name, args } = call
  const values = args.flatMap((arg) => (arg.kind === 'known' ? [arg.value] : []))
  if (values.length === args.length) return runBuiltin(name, values)
  const [first] = args
  if (first.kind === 'opaque' && name !== 'Boolean' && !(name in SPREADS)) return just(first.why)
  return BUILTIN_TABLE[name](call)
}
