import { charge, chargeFor, meterIfStored } from '../ir/budget.js'
import { isPairwise, partsOf, type Condition, type Term } from '../ir/condition.js'
import { valueTerm } from '../ir/conditions/terms.js'
import type { Origin } from '../ir/error.js'
import { isComparison } from '../ir/operators.js'
import { isDate, isDecimal } from '../ir/values.js'
import { boundPredicate } from '../normalize/terms/truthiness.js'
import { decimal } from '../normalize/types/decimal/stored-decimal.js'
import { useOfBest } from './best.js'
import { writeConstant } from './constant.js'
import { MAX_NODES, requireAtMost, unstorable } from './format.js'
import { patternOf } from './patterns.js'

/** What matters of a term: its value, whether it is truthy or nullish, or only whether it throws. */
const VALUE = 0
const TRUTH = 1
const THROWING = 2

/** Stands for a term of which only throwing matters, and which never throws. */
const NOTHING = -1
const ROW = 0

interface Scope {
  readonly variables: ReadonlyMap<Term, number>
  /** Each term's node, for each use. */
  readonly written: Map<Term, number[]>
}

/** Asks for a part's node by yielding, so that a chain of thousands takes no stack. */
type Writing = Generator<[part: Term, use: number, scope: Scope], number, number>

/** A value that makes an operation throw just where the real one does, and gives nothing away. */
function blank(value: unknown): unknown {
  if (isDate(value)) return new Date(0)
  if (isDecimal(value)) return decimal('1')
  if (Array.isArray(value)) return []
  if (typeof value === 'bigint') return value && 1n
  return typeof value === 'string' ? '1' : typeof value === 'number' ? 1 : value
}

/** A condition as a table of nodes, of which the last is the result, and where each came from. */
export function writeNodes({ row, body }: Condition): [nodes: string[], (Origin | undefined)[]] {
  const nodes = ['["row"]']
  const origins: (Origin | undefined)[] = []
  const indexes = new Map<string, number>()
  /** Lists and texts, which may be long and used from many places. */
  const constants = new Map<unknown, number>()
  meterIfStored(row)

  function* write(term: Term, use: number, scope: Scope): Writing {
    const { origin } = term
    const add = (node: unknown, isVariable?: boolean): number => {
      const text = JSON.stringify(node)
      chargeFor(text)
      if (isVariable || !indexes.has(text)) {
        origins[nodes.length] = origin
        indexes.set(text, nodes.push(text) - 1)
      }
      return indexes.get(text) as number
    }
    const constant = (value: unknown): number => {
      const isLong = Array.isArray(value) || typeof value === 'string'
      const index = (isLong && constants.get(value)) || add(writeConstant(value, origin))
      if (isLong) constants.set(value, index)
      return index
    }
    const orNull = (index: number): number => (index < 0 ? add(null) : index)
    const inner = (...bound: [Term, number][]): Scope => ({
      variables: new Map([...scope.variables, ...bound]),
      written: new Map(),
    })
    /** `last`, once the steps have had their chance to throw. */
    function* after(steps: readonly Term[], last?: [Term, number, Scope]): Writing {
      const run = new Set<number>()
      for (const step of steps) run.add(yield [step, THROWING, scope])
      run.delete(NOTHING)
      const result = last ? yield last : NOTHING
      run.delete(result)
      const all = result < 0 ? [...run] : [...run, result]
      return all.length > 1 ? add(['after', ...all]) : (all[0] ?? NOTHING)
    }

    const parts = partsOf(term)
    const isUnused = use === THROWING
    switch (term.kind) {
      case 'variable':
        return isUnused ? NOTHING : (scope.variables.get(term) as number)
      case 'value':
        if (isUnused) return NOTHING
        return constant(use === TRUTH && term.value != null ? !!term.value : term.value)
      case 'throw':
        return add(['throw'])
      case 'throws': {
        const attempt = yield [term.of, THROWING, scope]
        if (isUnused) return NOTHING
        return attempt < 0 ? add(false) : add(['throws', attempt])
      }
      case 'refused':
        if (term.stored) return yield [term.stored, use, scope]
        throw term.error()
      case 'after':
        return yield* after(term.steps, [term.value, use, scope])
      case 'array':
      case 'object':
        if (use === VALUE) throw unstorable('an array or object made from the row', origin)
        return yield* after(parts, [valueTerm(true), use, scope])
      case 'logical': {
        const { operator, left } = term
        if (isUnused && (yield [term.right, use, scope]) < 0) return yield [left, use, scope]
        return add([operator, yield [left, use && TRUTH, scope], yield [term.right, use, scope]])
      }
      case 'choice': {
        const [yes, no] = [yield [term.yes, use, scope], yield [term.no, use, scope]]
        if (yes < 0 && no < 0) return yield [term.test, use, scope]
        return add(['if', yield [term.test, TRUTH, scope], orNull(yes), orNull(no)])
      }
    }

    // The other terms are written whole, so one node serves every use.
    if (use === TRUTH) return yield [term, VALUE, scope]
    if (term.kind === 'iterate') {
      if (isUnused) return yield [term, VALUE, scope]
      const { name, item, total } = term
      meterIfStored(item)
      const subject = boundPredicate(term)
      if (subject) {
        const bound = inner([item, yield [subject, VALUE, scope]])
        const test: Term = { kind: 'builtin', name: 'Boolean', args: [term.body] }
        return yield* after([subject], [test, VALUE, bound])
      }
      const bound: [Term, number][] = [[item, add(['item', yield [term.of, VALUE, scope]], true)]]
      if (total) {
        const best = name === 'reduce' && useOfBest(term)
        const from = [yield [total.initial, VALUE, scope]]
        if (best === 'item') from.push(bound[0]![1])
        const declaration = isPairwise(name) ? 'item' : best ? 'best' : 'total'
        bound.push([total.variable, add([declaration, ...from], true)])
      }
      const bodyUse = /map|reduce|sort/i.test(name) ? VALUE : TRUTH
      const result = yield [term.body, bodyUse, inner(...bound)]
      return add([name, ...bound.map(([, index]) => index), result])
    }

    const operator = 'operator' in term ? term.operator : term.kind === 'builtin' && term.name
    const last = parts.at(-1)
    const fixed = last?.kind === 'value' ? last.value : last
    const asksTruth =
      /^(!|void|Boolean)$/.test(`${operator}`) || (fixed == null && /^[=!]=$/.test(`${operator}`))
    const neverThrows =
      term.kind === 'get'
        ? term.optional || scope.variables.get(term.of) === ROW
        : asksTruth ||
          operator === 'typeof' ||
          isComparison(operator as '<') ||
          term.kind === 'among' ||
          term.kind === 'match'
    if (isUnused && neverThrows) return yield* after(parts)

    const pattern = term.kind === 'method' && patternOf(term)
    const isKind = operator === 'instanceof' && (fixed === Date || fixed === Array)
    const [key] = parts
    if (operator === 'in' && key?.kind === 'value') {
      return add(['has', yield [last as Term, VALUE, scope], String(key.value)])
    }
    const operands: number[] = []
    for (const part of pattern || isKind ? parts.toSpliced(1, 1) : parts) {
      const isBlank =
        isUnused && part.kind === 'value' && (term as { name?: string }).name !== 'toString'
      operands.push(
        isBlank ? constant(blank(part.value)) : yield [part, asksTruth ? TRUTH : VALUE, scope],
      )
    }
    if (isKind) return add([fixed === Date ? 'isDate' : 'Array.isArray', ...operands])
    if (pattern)
      return add([term.name, operands.shift(), pattern.source, pattern.flags, ...operands])
    switch (term.kind) {
      case 'get':
        return add([term.optional ? 'get?' : 'get', ...operands, term.name])
      case 'among':
        return add(['among', ...operands, constant(term.values)])
      case 'match':
        return add(['test', ...operands, term.pattern, term.flags])
      case 'method':
        return add(['call', operands.shift(), term.name, ...operands])
      default:
        return add([operator, ...operands])
    }
  }

  const stack: [Writing, indexes: number[], use: number][] = []
  let result = NOTHING
  let work = 0
  const ask = (term: Term, use: number, scope: Scope): void => {
    const known = scope.written.get(term) ?? []
    scope.written.set(term, known)
    if (use in known) result = known[use] as number
    else stack.push([write(term, use, scope), known, use])
    requireAtMost(MAX_NODES * 20, ++work, 'terms')
    charge(4)
  }
  ask(body, TRUTH, { variables: new Map([[row, ROW]]), written: new Map() })
  for (let top; (top = stack.at(-1));) {
    const [writing, known, use] = top
    const { done, value } = writing.next(result)
    if (!done) ask(...value)
    else if (stack.pop()) known[use] = result = value
  }
  if (result < nodes.length - 1) nodes.push(`["after",${result}]`)
  return [nodes, origins]
}
