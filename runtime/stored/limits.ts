import { partsOf, type Term } from '../ir/condition.js'
import { bestOf, isAddition, resultsOf } from './best.js'
import { invalidRule, requireAtMost, unstorable } from './format.js'
import { growthOf, patternOf } from './patterns.js'
import type { Node } from './read.js'

const MAX_DEPTH = 500
const MAX_VARIABLES = 16
const MAX_SIZE = 10_000
const MAX_STEPS = 1_000_000
/** Costs are reckoned for a row whose lists have this many items, and texts this many letters. */
const UNIT = 10

/** Bounds on a term that hold for every row. */
interface Bounds {
  /** How deep evaluation recurses. */
  readonly depth: number
  /** The length of the chain that starts here, which evaluation walks in a loop. */
  readonly chain: number
  /** How large its value can be, where a value from the row is 1. */
  readonly size: number
  /** What it takes to evaluate it once, given its parts. */
  readonly steps: number
  /** The variables that it reads and does not bind, the row apart. */
  readonly free: ReadonlySet<Term>
}

const NO_VARIABLES: ReadonlySet<Term> = new Set()

/** Operations whose result is small, and those that give one of their inputs. */
const SMALL =
  /^([=!]=*|[<>]=?|typeof|void|isDate|has|throws|among|test|some|every|Boolean|.*\.is.*|Math.*|in.*|.*With)$/
const PASSES_ON = /^(&&|\|\||\?\?|if|after|filter|find|toSorted)$/

function sizeOf(value: unknown): number {
  if (Array.isArray(value)) return value.reduce<number>((sum, item) => sum + sizeOf(item), 1)
  if (typeof value === 'number') return 1
  // Arithmetic on digits is slower than work on text.
  return Math.max(1, Math.floor(`${value}`.length / (typeof value === 'bigint' ? 1 : UNIT)))
}

/** Keeps a rule's time and memory within bounds. `add` takes each node, and `finish` the result. */
export function costMeter(): { add(node: Node): void; finish(body: Term): void } {
  const known = new Map<Term, Bounds>()
  const boundsOf = (term: Term): Bounds => known.get(term) as Bounds
  const hasTotal = (free: ReadonlySet<Term>): boolean =>
    free.size > 0 && [...free].some((each) => (each as { name: string }).name === 'total')

  function freeVariables(term: Term, inputs: readonly Term[]): ReadonlySet<Term> {
    const declares = term.kind === 'variable' && inputs.length > 0
    if (!declares && inputs.every((input) => boundsOf(input).free.size === 0)) return NO_VARIABLES
    const free = new Set(inputs.flatMap((input) => [...boundsOf(input).free]))
    if (declares) free.add(term)
    if (term.kind === 'iterate') for (const variable of inputs.slice(0, -1)) free.delete(variable)
    return free
  }

  function isNoLarger(result: Term, best: Term): boolean {
    const { free, size } = boundsOf(result)
    return result === best || (!free.has(best) && size <= UNIT * boundsOf(best).size)
  }

  function add({ operation, inputs, term }: Node): void {
    const link = term.kind === 'logical' ? term.left : term.kind === 'choice' && term.no
    const isLink =
      link &&
      link.kind === term.kind &&
      (link as { operator?: string }).operator === (term as { operator?: string }).operator
    const free = freeVariables(term, inputs)
    let [depth, chain, sum, product, largest, steps, totals] = [0, 0, 0, 1, 1, 1, 0]
    inputs.forEach((input, index) => {
      const bounds = boundsOf(input)
      const continues = isLink && index === (term.kind === 'choice' ? 2 : 0)
      depth = Math.max(depth, bounds.depth + +!continues)
      if (continues) chain = bounds.chain + 1
      else steps += bounds.chain / UNIT
      sum += bounds.size
      product *= bounds.size
      largest = Math.max(largest, bounds.size)
      totals += +hasTotal(bounds.free)
    })
    // Anything but a sum could double a total with each item.
    if (hasTotal(free)) {
      const handsOn = operation === 'total' ? !totals : /^(if|after)$/.test(operation)
      const isSum = isAddition(term) ? totals < 2 : handsOn
      if (!isSum) throw unstorable('a reduce() that is not a sum', term.origin)
    }

    const best = bestOf(term)
    if (best && !resultsOf(inputs.at(-1)!).every((result) => isNoLarger(result, best)))
      throw unstorable('a reduce() that neither adds up nor keeps the best', term.origin)

    const passesOn = PASSES_ON.test(operation)
    const grows = /^(flatMap|reduce|BigInt)$/.test(operation)
    let size = 1
    if (term.kind === 'value') size = sizeOf(term.value)
    else if (passesOn) size = largest
    else if (!SMALL.test(term.kind === 'method' ? term.name : operation)) {
      size = Math.max(1, grows ? product * UNIT : operation === 'map' ? product : sum)
      if (term.kind === 'method') size *= growthOf(term)
    }
    if (inputs[0] && size > largest)
      requireAtMost(MAX_SIZE, size, 'on the size of a computed value')
    requireAtMost(MAX_DEPTH, depth, 'levels of nesting')
    requireAtMost(MAX_VARIABLES, free.size, 'nested callbacks')
    const pattern =
      term.kind === 'match' ? term.pattern : term.kind === 'method' && patternOf(term)?.source
    if (pattern) steps += sum * sizeOf(pattern)
    else if (operation === 'call') steps += product
    else if (!passesOn) steps += operation === 'among' ? sum / UNIT : sum
    // A query lists the parts of a fixed text that is searched for a field.
    if (term.kind === 'method') steps += Math.min(boundsOf(term.of).size - 1, 7) ** 2 * 100
    known.set(term, { depth, chain, size, steps, free })
  }

  function finish(body: Term): void {
    if (boundsOf(body).free.size > 0) throw invalidRule('it reads an item outside its callback')
    let spent = 0
    // A shared term runs once in each call of a callback that uses it.
    const charge = (root: Term, times: number): void => {
      const terms = new Set([root])
      for (const term of terms) {
        spent += times * (known.get(term)?.steps ?? 1)
        requireAtMost(MAX_STEPS, spent, 'steps for a row')
        const parts = partsOf(term)
        for (const part of term.kind === 'iterate' ? parts.slice(0, -1) : parts) terms.add(part)
        if (term.kind !== 'iterate') continue
        const items = UNIT * boundsOf(term.item).size
        charge(term.body, times * items * (term.name === 'toSorted' ? Math.log2(items) : 1))
      }
    }
    charge(body, 1)
  }

  return { add, finish }
}
