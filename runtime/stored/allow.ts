import type { Term, TermOf } from '../ir/condition.js'
import { isNullish, or } from '../ir/conditions/terms.js'
import { ExpressionifyError } from '../ir/error.js'
import { isEquality } from '../ir/operators.js'
import { bestOf } from './best.js'
import type { Node } from './read.js'

/** Operations that ask only whether something is there, or what kind of thing it is. */
const LOOKS_AT = /^(!|typeof|void|isDate|throws|Boolean|Array.isArray|some|every)$/

/** For operations that hand on a value untouched: the slice of their inputs that it can be. */
const HANDS_ON = new Map<string, [start: number, end?: number]>([
  ...['item', '[...]', '&&', '||', '??'].map((name) => [name, [0]] as [string, [number]]),
  ...['if', 'map', 'flatMap'].map((name) => [name, [1]] as [string, [number]]),
  ['filter', [0, 1]],
  ['find', [0, 1]],
  ['toSorted', [0, 1]],
  ['after', [-1]],
])

/** The methods that hand on a list, or one of its items. */
const PICKS = /^(at|slice|toReversed)$/

/** The path of a running value that is never an item, so that none of its fields can be read. */
const NO_ITEM = '.(best)'

function forbidden(what: string): ExpressionifyError {
  return new ExpressionifyError(
    'forbidden-field',
    `This rule reads ${what}, which is not allowed.`,
    "List each field that it may read in allow, such as 'name' or 'posts.title'.",
  )
}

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
  /** The term to use for a read from some paths, and the paths of its result. */
  function read(term: TermOf<'get'>, from: readonly string[]): [Term, string[]] {
    const { of, name } = term
    const paths: string[] = []
    if (name === 'size' && of.kind === 'builtin' && of.name === 'new Set') return [term, paths]
    let unlisted: string | undefined
    let countsHolder = false
    for (const path of from) {
      const field = `${path}.${name}`
      if (!name.includes('.') && (listed.has(field) || holders.has(field))) {
        paths.push(field)
        continue
      }
      unlisted = JSON.stringify(field.slice(1, 200))
      if (!holders.has(path) && /^(length|\d+)$/.test(name)) paths.push(path)
      else if (name === 'length' && of.kind !== 'variable') countsHolder = true
      else if (name === '0' && of.kind !== 'variable' && path) countsHolder = !!paths.push(path)
      else throw forbidden(unlisted)
    }
    if (unlisted === undefined) return [term, paths]

    // Text and lists have a length and items, but a row or a Json object can have a field of such a
    // name. Only the schema, or in memory the value, tells which this is.
    const guarded: Term = { ...term, ifField: () => forbidden(unlisted) }
    return [countsHolder ? onlyOnList(of, guarded) : guarded, paths]
  }

  function requireNoHolder(paths: readonly string[]): void {
    const whole = paths.find((path) => holders.has(path))
    if (whole !== undefined) throw forbidden(`all of ${whole.slice(1) || 'the row'}`)
  }

  /** The fields of a running value were checked against its own paths, so it may come to hold no other. */
  function requireSamePaths(best: Term, body: Term): void {
    const own = pathsOf([best])
    if (own.includes(NO_ITEM)) return requireNoHolder(pathsOf([best, body]))
    const other = pathsOf([body]).find((path) => !own.includes(path))
    if (other !== undefined) throw forbidden(`all of ${other.slice(1) || 'the row'}`)
  }

  return ({ operation, inputs, term }) => {
    const range = HANDS_ON.get(operation)
    let paths = operation === 'row' ? [''] : pathsOf(range ? inputs.slice(...range) : inputs)
    const best = bestOf(term)
    if (operation === 'toSorted') requireNoHolder(pathsOf(inputs.slice(-1)))
    if (term.kind === 'get') {
      ;[term, paths] = read(term, paths)
    } else if (operation === 'has') {
      // That a key is there says something about it, so it counts as a read.
      const { left, right: of } = term as TermOf<'binary'>
      const name = (left as TermOf<'value'>).value as string
      const [guarded] = read({ kind: 'get', of, name }, paths)
      if (guarded.kind !== 'get' || guarded.ifField) throw forbidden(JSON.stringify(name))
      paths = []
    } else if (operation === 'best') {
      if (inputs.length === 1) paths.push(NO_ITEM)
    } else if (best) {
      requireSamePaths(best, inputs.at(-1)!)
      paths = pathsOf(inputs.slice(1)).filter((path) => path !== NO_ITEM)
    } else if (term.kind === 'method' && PICKS.test(term.name) && !paths.includes('')) {
      requireNoHolder(pathsOf(term.args))
      if (paths.some((path) => holders.has(path))) term = onlyOnList(term.of, term)
    } else if (
      LOOKS_AT.test(operation) ||
      (isEquality(operation as '==') &&
        inputs.some((input) => input.kind === 'value' && input.value == null))
    ) {
      paths = []
    } else if (!range && inputs[0]) {
      // Only the first value and the callback's result make up a total.
      if (operation === 'reduce') paths = pathsOf(inputs.slice(1))
      requireNoHolder(paths)
    }
    known.set(term, paths)
    return term
  }
}

/** Text has a length and parts too, and what holds a listed field may show neither. */
function onlyOnList(of: Term, read: Term): Term {
  const isList: Term = { kind: 'builtin', name: 'Array.isArray', args: [of] }
  return { kind: 'choice', test: or(isList, isNullish(of)), yes: read, no: { kind: 'throw' } }
}
