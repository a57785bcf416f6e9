import { andThen, attempt, eachValue, just, known, refuse } from '../cases/cases.js'
import { isDynamic, sampleOf } from '../cases/inspect.js'
import type { Evaluation } from '../cases/operand.js'
import type { MemberRead } from '../types/table.js'
import { tableOf } from '../types/tables.js'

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
