import type { Application } from '../expand/state/expansion.js'
import { operandsOf, termsIn, type Condition, type Term } from '../ir/condition.js'
import { print } from '../ir/conditions/print.js'
import type { Expression, Local, Located, Statement, Tree } from '../ir/tree.js'
import { tagOf } from '../ir/values.js'
import { compositionOf } from '../predicates/composition.js'
import { evaluatorFor } from '../stored/evaluate.js'
import type { Step } from './record.js'

/** Something that had to hold and did not, and what it read. */
export interface Blame {
  readonly clause: string
  readonly values: Record<string, unknown>
}

function textOf({ tree }: Step, { at }: Located): string {
  return (tree as Tree).source.slice(...at)
}

/** The clause that failed, given whether `text` held. */
function required(text: string, held: unknown, values: Blame['values']): Blame {
  return {
    clause: !held ? text : /^[\w$.?]+(\([^()]*\))?$/.test(text) ? `!${text}` : `!(${text})`,
    values,
  }
}

/** The blame for clauses of which one would have been enough. */
export function anyOf(parts: (Blame | undefined)[]): Blame | undefined {
  if (!parts[0] || parts.includes(undefined)) return undefined
  const values = Object.assign({}, ...parts.map((part) => part?.values)) as Blame['values']
  return { clause: parts.map((part) => part?.clause).join(' || '), values }
}

/** The fields, variables and helpers' results in some steps, by their source text. */
function valuesIn(steps: Step[], values: Blame['values'] = {}): Blame['values'] {
  for (const step of steps) {
    const { node, value } = step
    if (node.kind === 'apply' || typeof value === 'function' || tagOf(value) === 'Math') continue
    const isRead =
      node.kind === 'call'
        ? node.callee.kind !== 'member'
        : /member|private|local|capture|chain/.test(node.kind)
    if (isRead) values[textOf(step, node)] = value
    else valuesIn(step.inner, values)
  }
  return values
}

const holders = new WeakMap<object, Statement>()

/** The node that holds a step's expression. The test of a `case` is held by its `switch`. */
function holderOf({ tree, node }: Step): Statement | undefined {
  const note = (holder: Statement, part: unknown): void => {
    if (!part || typeof part !== 'object') return
    holders.set(part, holder)
    for (const each of Object.values(part))
      note('kind' in part ? (part as Statement) : holder, each)
  }
  if (tree && !holders.has(node)) note(tree.root.body as Statement, tree.root)
  return holders.get(node)
}

function isFixed({ node }: Step): boolean {
  return node.kind === 'literal' || node.kind === 'undefined'
}

/** The innermost clause that made an expression truthy or falsy. */
function blameExpression(step: Step): Blame {
  const { inner, value } = step
  const node = step.node as Expression
  const [first, last] = [inner[0], inner.at(-1)] as [Step, Step]
  if (node.kind === 'unary' && node.operator === '!') return blameExpression(first)
  if (node.kind === 'conditional') return blameExpression(isFixed(last) ? first : last)
  // It takes all operands to explain a false `||` or a true `&&`.
  if (node.kind === 'logical' && node.operator === (value ? '||' : '&&'))
    return blameExpression(last)
  // `const isAdult = user.age >= 18` is explained by its own clause.
  for (let { outer } = step; outer && node.kind === 'local'; outer = outer.outer) {
    const source = outer.inner.findLast((each) => {
      const holder = holderOf(each)
      const declares = holder?.kind === 'declare' && (holder.target as Local).id === node.id
      return declares && each.tree === step.tree
    })
    if (source?.value === !!value && !isFixed(source)) return blameExpression(source)
  }
  return (
    (last?.node.kind === 'apply' && !last.value === !value && blameCall(last)) ||
    required(textOf(step, node), value, valuesIn(node.kind === 'call' ? inner : [step]))
  )
}

/** The innermost clause that decided a call. Gives nothing for a function without a tree. */
export function blameCall({ node, inner, value }: Step): Blame | undefined {
  const { fn, args } = node as Application
  const composition = compositionOf(fn)
  const last = inner.at(-1)
  if (composition?.kind === 'condition') return blameStored(composition.condition, args[0], value)
  if (!last) return undefined
  if (composition?.kind === (value ? 'and' : 'or')) return anyOf(inner.map(blameCall))
  if (last.node.kind === 'apply') {
    return composition || fn.name === (value ? 'some' : 'every') || fn.name === 'call'
      ? blameCall(last)
      : undefined
  }
  const holder = holderOf(last)
  const isResult = holder?.kind === 'return' || (holder as { body?: unknown }).body === last.node
  if (isResult && !isFixed(last)) return blameExpression(last)

  // A fixed result is explained by the test that led to it: the one around it, or else the latest.
  const [start] = last.node.at
  const tests = inner.filter((each) => /^(if|switch)$/.test(`${holderOf(each)?.kind}`))
  const isAround = (each: Step): boolean => {
    const { at } = holderOf(each) as Statement
    return at[0] <= start && start < at[1]
  }
  const test = tests.findLast(isAround) ?? tests.at(-1)
  const decision = test && holderOf(test)
  if (decision?.kind !== 'switch') return test && blameExpression(test)
  const subject = tests.findLast((each) => each.node === decision.value) as Step
  const tried = tests.slice(tests.lastIndexOf(subject) + 1)
  const matched = test?.value === subject.value
  const text = (matched ? tried.slice(-1) : tried).map(
    (each) => `${textOf(each, decision.value)} === ${textOf(each, each.node as Located)}`,
  )
  return text[0] ? required(text.join(' || '), matched, valuesIn([subject])) : undefined
}

/** A stored rule has no source, so its failing part is printed. */
function blameStored({ row, body }: Condition, subject: unknown, held: unknown): Blame {
  const valueOf = evaluatorFor({ row, body }, subject)
  const deciding = (term: Term): Term | undefined => {
    if (term.kind === 'after') return term.value
    if (term.kind === 'builtin' && term.name === 'Boolean') return term.args[0]
    if (term.kind !== 'logical' || term.operator !== (held ? '||' : '&&')) return undefined
    return operandsOf(term).find((part) => !valueOf(part) === !held)
  }
  for (let inner = deciding(body); inner; inner = deciding(inner)) body = inner
  const values: Blame['values'] = {}
  for (const term of termsIn(body)) {
    if (term.kind === 'get' && term.of === row) values[print({ row, body: term })] = valueOf(term)
  }
  return required(print({ row, body }), held, values)
}
