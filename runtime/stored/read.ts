import { BUILTINS, ITERATIONS, PAIRWISE, type Condition, type Term } from '../ir/condition.js'
import { valueTerm } from '../ir/conditions/terms.js'
import type { Origin } from '../ir/error.js'
import { METHODS } from '../normalize/types/methods.js'
import { isConstant, readConstant } from './constant.js'
import { invalidRule, MAX_NODES, MAX_TEXT, requireAtMost, unstorable } from './format.js'
import { METERING } from './metering.js'
import { PATTERN_NODES, patternGuard, readings } from './patterns.js'
import { nodesIn } from './text.js'

/** A node whose operands have the right shape. */
export interface Node {
  readonly operation: string
  /** The nodes that it names, as terms. */
  readonly inputs: readonly Term[]
  readonly term: Term
}

/** Gives nothing if the operands are of the wrong kind. */
type Build = (inputs: [Term, Term, Term], operation: string, name: string, flags: string) => unknown

/** The value that a variable starts from: its list, or a total's first value. */
type Variable = Term & { readonly from?: Term }

const isVariable = (term: Term, name: string): boolean =>
  term.kind === 'variable' && term.name === name

function binary([left, right]: Term[], operator: string): unknown {
  return { kind: 'binary', operator, left, right }
}

/** Operations, their operands (`n` for a node's number, `s` for a string), and their term. */
const OPERATIONS: [names: string | readonly string[], operands: RegExp, build: Build][] = [
  ['item total', /^n$/, ([from], name) => ({ kind: 'variable', name, from })],
  // A second operand is the item, and says that the best can be one.
  ['best', /^nn?$/, ([from], name) => ({ kind: 'variable', name, from })],
  ['get get?', /^ns$/, ([of], how, name) => ({ kind: 'get', of, name, optional: how !== 'get' })],
  ['! - + ~ typeof void', /^n$/, ([of], operator) => ({ kind: 'unary', operator, of })],
  ['=== !== == != < <= > >= + - * / % ** & | ^ << >> >>>', /^nn$/, binary],
  ['isDate', /^n$/, ([left]) => binary([left, valueTerm(Date)], 'instanceof')],
  ['has', /^ns$/, ([right], _, name) => binary([valueTerm(name), right], 'in')],
  ['throws', /^n$/, ([of]) => ({ kind: 'throws', of })],
  ['&& || ??', /^nn$/, ([left, right], operator) => ({ kind: 'logical', operator, left, right })],
  ['if', /^nnn$/, ([test, yes, no]) => ({ kind: 'choice', test, yes, no })],
  [
    'among',
    /^nn$/,
    ([of, list]) =>
      list.kind === 'value' &&
      Array.isArray(list.value) && { kind: 'among', of, values: list.value },
  ],
  ['test', /^nss$/, ([of], _, pattern, flags) => ({ kind: 'match', of, pattern, flags })],
  [
    'match split replace replaceAll',
    /^nssn?$/,
    ([of, ...others], name, pattern, flags) => ({
      kind: 'method',
      of,
      name,
      args: [valueTerm(new RegExp(pattern, flags)), ...others],
    }),
  ],
  ['call', /^nsn{0,100}$/, ([of, ...args], _, name) => ({ kind: 'method', of, name, args })],
  [BUILTINS, /^n{0,100}$/, (args, name) => ({ kind: 'builtin', name, args })],
  [
    ITERATIONS,
    /^nnn?$/,
    ([item, second, third], name) => {
      const { from: of } = item as Variable
      const term = { kind: 'iterate', name, of, item, body: third ?? second }
      if (!isVariable(item, 'item') || (name === 'reduce') !== !!third) return undefined
      const total = { variable: second, initial: (second as Variable).from }
      const isRunning = isVariable(second, 'total') || isVariable(second, 'best')
      return third ? isRunning && { ...term, total } : term
    },
  ],
  [
    PAIRWISE,
    /^nnn$/,
    ([item, variable, body], name) => {
      const { from: of } = item as Variable
      const areItems = isVariable(item, 'item') && isVariable(variable, 'item')
      if (!areItems || item === variable || (variable as Variable).from !== of) return undefined
      return { kind: 'iterate', name, of, item, body, total: { variable, initial: of } }
    },
  ],
  ['after', /^n+$/, (all) => ({ kind: 'after', steps: all.slice(0, -1), value: all.at(-1) })],
  ['throw', /^$/, () => ({ kind: 'throw' })],
]

/** The same by name. `-` and `+` have two forms each. */
const FORMS = new Map<string, { operands: RegExp; build: Build }[]>()
for (const [names, operands, build] of OPERATIONS) {
  for (const name of typeof names === 'string' ? names.split(' ') : names)
    FORMS.set(name, [...(FORMS.get(name) ?? []), { operands, build }])
}

/** Turns untrusted text into a condition. `check` sees each node in turn, and may replace its term. */
export function readNodes(
  json: string,
  check: (node: Node) => Term,
  origins?: readonly (Origin | undefined)[],
): Condition {
  const nodes = nodesIn(json)
  requireAtMost(MAX_NODES, nodes.length, 'nodes')
  const share = Math.max(nodes.length / MAX_NODES, json.length / MAX_TEXT)
  const row = { kind: 'variable', name: 'row', stored: { share, metering: METERING } } as const
  const terms: Term[] = []
  const checkPattern = patternGuard()

  const read = (node: unknown, index: number): Node => {
    if (isConstant(node))
      return { operation: '', inputs: [], term: valueTerm(readConstant(node, index)) }
    const [operation, ...operands] = node as unknown[]
    if (typeof operation !== 'string') throw invalidRule(`node ${index} has no name`)
    const origin = origins?.[index]
    const inputs: Term[] = []
    const texts: string[] = []
    let shape = ''
    for (const operand of operands) {
      const input = typeof operand === 'number' && terms[operand]
      if (input) inputs.push(input)
      else if (typeof operand === 'string') texts.push(operand)
      else throw invalidRule(`node ${index} has an operand that is no name and no earlier node`)
      shape += input ? 'n' : 's'
    }
    if (operation === 'row' && !shape && !index) return { operation, inputs, term: row }

    const [name = '', flags = ''] = texts
    const refuse = (what: string): never => {
      throw unstorable(what, origin)
    }
    const shown = (): string => JSON.stringify(name.slice(0, 50))
    const hasPattern = PATTERN_NODES.test(operation)
    const reading = hasPattern && checkPattern(operation, name, flags, origin)
    if (operation === 'call') {
      // Given text, match() would make a pattern of it.
      if (!METHODS.has(name) || name === 'match') refuse(`a call of ${shown()}`)
    } else if (!hasPattern && (name in {} || name === 'prototype'))
      refuse(`the inherited name ${shown()}`)
    else if (operation === 'in' || operation === 'instanceof') refuse(`the ${operation} operator`)
    // Beside a number, a bigint throws before it can fill the memory.
    const hasNumber = inputs.some(
      (input) => input.kind === 'value' && typeof input.value === 'number',
    )
    if (['**', '<<', '>>'].includes(operation) && !hasNumber)
      refuse(`${operation} without a plain number on one side`)

    const form = FORMS.get(operation)?.find(({ operands }) => operands.test(shape))
    const term = form?.build(inputs as [Term, Term, Term], operation, name, flags) as
      Term | undefined
    if (!term) throw invalidRule(`node ${index} is an unknown operation, or has the wrong operands`)
    if (reading) readings.set(term, reading)
    return { operation, inputs, term: Object.assign(term, { origin }) }
  }

  for (const node of nodes) terms.push(check(read(node, terms.length)))
  return { row, body: terms.at(-1) as Term }
}
