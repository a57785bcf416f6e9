import type { Term } from '../ir/condition.js'
import { isEquality } from '../ir/operators.js'
import { isNullish } from '../ir/terms.js'
import { ExpressionifyError } from '../ir/error.js'
import type { Node } from './read.js'

/** Operations that ask only whether something is there, or what kind of thing it is. */
const LOOKS_AT = /^(!|typeof|void|isDate|Boolean|Array.isArray|some|every)$/

/** For operations that hand on a value untouched: the slice of their inputs that it can be. */
const HANDS_ON = new Map<string, [start: number, end?: number]>([
  ...['item', '&&', '||', '??'].map((name) => [name, [0]] as [string, [number]]),
  ...['if', 'map', 'flatMap'].map((name) => [name, [1]] as [string, [number]]),
  ['filter', [0, 1]],
  ['find', [0, 1]],
  ['after', [-1]],
])

/**
 * Refuses a node that reads a field outside `allow`. It follows which fields each term can be,
 * as paths such as '.posts.title'. A list and its items have the same path, and the row has ''.
 */
export function fieldGuard(allow: readonly string[]): (node: Node) => Term {
  const listed = new Set(allow.map((path) => `.${path}`))
  // What holds a listed field may hold others too, so it is never used as a whole.
  const holders = new Set([''])
  for (const path of listed)
    for (const { index } of path.matchAll(/\./g)) holders.add(path.slice(0, index))
  const known = new Map<Term, string[]>()
  const pathsOf = (terms: readonly Term[]): string[] => [
    ...new Set(terms.flatMap((term) => known.get(term) ?? [])),
  ]
  const forbid = (what: string): never => {
    throw new ExpressionifyError(
      'forbidden-field',
      `This rule reads ${what}, which is not allowed.`,
      "List each field that it may read in allow, such as 'name' or 'posts.title'.",
    )
  }

  return ({ operation, inputs, term }) => {
    const range = HANDS_ON.get(operation)
    let paths = operation === 'row' ? [''] : pathsOf(range ? inputs.slice(...range) : inputs)
    if (term.kind === 'get') {
      const { of, name } = term
      let counts = false
      paths = paths.flatMap((path) => {
        const field = `${path}.${name}`
        if (!name.includes('.') && (listed.has(field) || holders.has(field))) return field
        if (!holders.has(path) && /^(length|\d+)$/.test(name)) return path
        counts = name === 'length' && of.kind !== 'variable'
        return counts ? [] : forbid(JSON.stringify(field.slice(1, 200)))
      })
      if (counts) {
        // A list may be counted, but a relation could have a field of that name.
        const left: Term = { kind: 'builtin', name: 'Array.isArray', args: [of] }
        const test: Term = { kind: 'logical', operator: '||', left, right: isNullish(of) }
        term = { kind: 'choice', test, yes: term, no: { kind: 'throw' } }
      }
    } else if (
      LOOKS_AT.test(operation) ||
      (isEquality(operation as '==') &&
        inputs.some((input) => input.kind === 'value' && input.value == null))
    ) {
      paths = []
    } else if (!range && inputs[0]) {
      // Only the first value and the callback's result make up a total.
      if (operation === 'reduce') paths = pathsOf(inputs.slice(1))
      const whole = paths.find((path) => holders.has(path))
      if (whole !== undefined) forbid(`all of ${whole.slice(1) || 'the row'}`)
    }
    known.set(term, paths)
    return term
  }
}
