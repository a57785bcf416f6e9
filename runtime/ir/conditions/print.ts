import { operandsOf, partsOf, type Condition, type Term, type Variable } from '../condition.js'
import { isDate, isDecimal, isObject, tagOf } from '../values.js'
import { not } from './terms.js'

/** Shared terms are printed at each use, so the text needs a bound of its own. */
const MAX_TERMS = 2000
/** A long text or name counts as several terms. */
const CHARACTERS_PER_TERM = 200
const MAX_ITEMS = 20
const MAX_TIDIED = 12

// How tightly each operator binds. Anything absent binds like a comparison.
const STRENGTH: Record<string, number> = {
  '??': 1,
  '||': 1,
  '&&': 2,
  '+': 4,
  '-': 4,
  '*': 5,
  '/': 5,
  '%': 5,
  '**': 6,
}
const UNARY = 7
const ATOM = 8

/** A condition as JavaScript, for people to read. It is truthy for the same rows, but its value may differ. */
export function print({ row, body }: Condition): string {
  const names = new Map<Variable, string>([[row, 'row']])
  let budget = MAX_TERMS
  const list = (terms: readonly Term[]): string => terms.map((term) => show(term, 0)).join(', ')

  const counted = (text: string): string => {
    budget -= Math.floor(text.length / CHARACTERS_PER_TERM)
    return text
  }

  function show(term: Term, context: number): string {
    if (--budget < 0) return '…'
    const wrap = (strength: number, text: string): string =>
      strength < context ? `(${text})` : text
    switch (term.kind) {
      case 'variable':
        return names.get(term) ?? term.name
      case 'value':
        return counted(printValue(term.value))
      case 'get': {
        const isName = /^[\p{L}_$][\p{L}\d_$]*$/u.test(term.name)
        const dot = term.optional ? '?.' : isName ? '.' : ''
        const key = counted(isName ? term.name : `[${printValue(term.name)}]`)
        return show(term.of, ATOM) + dot + key
      }
      case 'unary':
        return wrap(UNARY, term.operator + (term.operator[1] ? ' ' : '') + show(term.of, ATOM))
      case 'binary': {
        const strength = STRENGTH[term.operator] ?? 3
        const left = show(term.left, strength)
        return wrap(strength, `${left} ${term.operator} ${show(term.right, strength + 1)}`)
      }
      case 'logical': {
        const operands = operandsOf(term).slice(0, budget + 1)
        const isSame = (operand: Term): boolean =>
          operand.kind === 'logical' && operand.operator === term.operator
        const text = operands
          .map((operand) => show(operand, isSame(operand) ? 0 : 3))
          .join(` ${term.operator} `)
        return wrap(STRENGTH[term.operator] as number, text)
      }
      case 'choice':
        return wrap(0, `${show(term.test, 1)} ? ${show(term.yes, 1)} : ${show(term.no, 0)}`)
      case 'among':
        return `${counted(printValue(term.values))}.includes(${show(term.of, 0)})`
      case 'match':
        return `/${counted(term.pattern)}/${term.flags}.test(${show(term.of, 0)})`
      case 'method':
        return `${show(term.of, ATOM)}.${term.name}(${list(term.args)})`
      case 'builtin':
        if (term.name.includes('...'))
          return term.name.replace('...', () => `...${list(term.args)}`)
        return `${term.name}(${list(term.args)})`
      case 'iterate': {
        const { item, total } = term
        const of = show(term.of, ATOM)
        names.set(item, `x${names.size}`)
        if (total) names.set(total.variable, `total${names.size}`)
        const params = list(total ? [total.variable, item] : [item])
        const initial = total && term.name === 'reduce' ? `, ${show(total.initial, 0)}` : ''
        const name = term.name === 'reduceItems' ? 'reduce' : term.name
        return `${of}.${name}((${params}) => ${show(term.body, 0)}${initial})`
      }
      case 'array':
        return `[${list(term.items)}]`
      case 'object':
        return `{ ${term.entries.map(([key, value]) => `${key}: ${show(value, 0)}`).join(', ')} }`
      case 'after':
        return show(term.value, context)
      case 'throws': {
        const parts = term.of.kind === 'after' ? partsOf(term.of) : [term.of]
        return `throws(${list(parts.filter((part) => part.kind !== 'value'))})`
      }
      case 'throw':
        return 'throws'
      case 'refused':
        return `${term.step ? 'calendar' : 'untranslatable'}(${list(term.inputs)})`
    }
  }
  return show(asTest(body), 0)
}

/** A term of which only the truth matters, without what early returns and `some` have added. */
function asTest(term: Term, depth = 0): Term {
  if (depth > MAX_TIDIED) return term
  const tidy = (part: Term): Term => asTest(part, depth + 1)
  if (term.kind === 'after') return tidy(term.value)
  if (term.kind === 'builtin' && term.name === 'Boolean' && term.args[0]) return tidy(term.args[0])
  if (term.kind === 'unary' && term.operator === '!') return opposite(tidy(term.of))
  if (term.kind === 'logical' && term.operator !== '??') {
    return { ...term, left: tidy(term.left), right: tidy(term.right) }
  }
  if (term.kind !== 'choice' || term.yes.kind !== 'value') return term
  const [test, right] = [tidy(term.test), tidy(term.no)]
  return term.yes.value
    ? { kind: 'logical', operator: '||', left: test, right }
    : { kind: 'logical', operator: '&&', left: opposite(test), right }
}

function opposite(of: Term): Term {
  return of.kind === 'unary' && of.operator === '!' ? of.of : not(of)
}

export function printValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value === 'bigint') return `${value}n`
  if (isDate(value)) return `new Date(${printValue(value.toJSON() ?? NaN)})`
  if (isDecimal(value)) return `new Decimal("${value.toFixed()}")`
  if (Array.isArray(value)) {
    const more = value.length > MAX_ITEMS ? `, … ${value.length - MAX_ITEMS} more` : ''
    const item = (each: unknown): string => (Array.isArray(each) ? '[…]' : printValue(each))
    return `[${value.slice(0, MAX_ITEMS).map(item).join(', ')}${more}]`
  }
  return isObject(value) && tagOf(value) !== 'RegExp' ? '{…}' : String(value)
}
