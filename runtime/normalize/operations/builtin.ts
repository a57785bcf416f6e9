import { just } from '../cases/cases.js'
import type { Evaluation } from '../cases/operand.js'
import { SPREADS } from '../types/list/spread.js'
import { runBuiltin, type BuiltinCall } from '../types/table.js'
import { BUILTIN_TABLE } from '../types/tables.js'

/** A global function such as `Number` or `Math.floor`. */
export function applyBuiltin(call: BuiltinCall): Evaluation {
  const { name, args } = call
  const values = args.flatMap((arg) => (arg.kind === 'known' ? [arg.value] : []))
  if (values.length === args.length) return runBuiltin(name, values)
  const [first] = args
  if (first.kind === 'opaque' && name !== 'Boolean' && !(name in SPREADS)) return just(first.why)
  return BUILTIN_TABLE[name](call)
}
