import { charge } from '../ir/budget.js'
import type { Term } from '../ir/condition.js'
import type { DynamicType } from '../ir/filter.js'
import { DATE } from '../normalize/types/date/operations.js'
import { TEXT } from '../normalize/types/text/operations.js'
import { typeOfValue } from '../targets/documents/types.js'

// The patterns add relatives that have no translation, such as matchAll(), so that the type's own
// table is what refuses them.

/** Whether a method shows that its receiver is text. Lists have some of the same names. */
export function isTextMethod(name: string): boolean {
  return (Object.hasOwn(TEXT.methods, name) && !(name in [])) || /^(match|trim)/.test(name)
}

export function isDateMethod(name: string): boolean {
  return (Object.hasOwn(DATE.methods, name) && name !== 'valueOf') || /^get[A-Z]/.test(name)
}

/** The type of a term where its form shows it. `starts` holds the first value of each total. */
export function typeOfTerm(
  term: Term,
  starts: ReadonlyMap<Term, Term>,
  depth = 0,
): DynamicType | undefined {
  charge(0.25)
  const of = (part: Term | undefined): DynamicType | undefined =>
    part && depth < 8 ? typeOfTerm(part, starts, depth + 1) : undefined
  switch (term.kind) {
    case 'value':
      return typeOfValue(term.value)
    case 'variable':
      return of(starts.get(term))
    case 'get':
      return term.name === 'length' ? 'number' : undefined
    case 'unary':
      return term.operator === '+' ? 'number' : term.operator === '-' ? of(term.of) : undefined
    case 'binary': {
      if (!/^([-+*/%]|\*\*)$/.test(term.operator)) return undefined
      const types = [of(term.left), of(term.right)]
      if (types.includes('bigint')) return 'bigint'
      if (term.operator !== '+') return 'number'
      return types.includes('string') ? 'string' : types.includes('number') ? 'number' : undefined
    }
    case 'logical':
      return term.operator === '&&' ? undefined : of(term.right)
    case 'choice':
      return of(term.yes) ?? of(term.no)
    case 'after':
      return of(term.value)
    case 'method':
      if (/^(get[A-Z]|indexOf$)/.test(term.name)) return 'number'
      return /^(to(Lower|Upper|ISO|String)|trim|substring|charAt|replace)/.test(term.name)
        ? 'string'
        : undefined
    case 'builtin':
      if (term.name === 'new Date') return 'date'
      if (term.name === 'String') return 'string'
      return /^(Math|Number$)/.test(term.name) ? 'number' : undefined
    case 'iterate':
      return of(term.total?.initial)
    default:
      return undefined
  }
}
