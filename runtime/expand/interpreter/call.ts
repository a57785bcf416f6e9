import {
  attachmentOf,
  notTransformed,
  type AnyFunction,
  type Attachment,
  type Slot,
} from '../../ir/attachment.js'
import { ExpressionifyError, textAt } from '../../ir/error.js'
import type { FunctionNode, Tree } from '../../ir/tree.js'
import { compositionOf, flatParts, type Composition } from '../../predicates/composition.js'
import { knownToLibrary } from '../../predicates/libraries.js'
import { twinOf } from '../../predicates/translate.js'
import { callBuiltin } from '../operations/builtins.js'
import { followRecipe } from '../operations/libraries.js'
import { UNHANDLED } from '../operations/lists/arrays.js'
import { isConsoleMethod, skipLogging } from '../operations/logging.js'
import { logical } from '../operations/logical.js'
import { eachObject } from '../operations/members.js'
import { truth, unary } from '../operations/operators.js'
import { refuseCall, runUntagged } from '../operations/untagged.js'
import { enterScope, siteOf, type Cell, type Frame, type Site } from '../state/expansion.js'
import { isOutOfStack, MAX_DEPTH, spend, tooDeep } from '../state/limits.js'
import { noteCreated } from '../values/mutation.js'
import {
  enterOperation,
  identify,
  performing,
  pinning,
  property,
  reading,
  structure,
} from '../values/real.js'
import {
  CLOSURE,
  evaluated,
  holdsRow,
  isClosure,
  isFork,
  refuse,
  termOf,
  THROWS,
  Unknown,
} from '../values/unknown.js'
import { expression } from './expression.js'
import { bind, bindElement } from './pattern.js'
import { functionBody } from './statement.js'

/** Runs a function through its tree. */
type Inliner = (site: Site, receiver: unknown, args: readonly unknown[]) => unknown
type Closure = AnyFunction & { [CLOSURE]?: Inliner }

/** Calls a function: inlined if the row can reach it, and as ordinary JavaScript if not. */
export function apply(site: Site, callee: unknown, receiver: unknown, args: unknown[]): unknown {
  return site.expansion.watch
    ? watched(site, callee as AnyFunction, receiver, args)
    : call(site, callee, receiver, args)
}

function watched(site: Site, fn: AnyFunction, receiver: unknown, args: unknown[]): unknown {
  return site.expansion.watch?.({ kind: 'apply', fn, args }, undefined, () =>
    call(site, fn, receiver, args),
  )
}

function call(site: Site, callee: unknown, receiver: unknown, args: unknown[]): unknown {
  const { expansion } = site
  if (isFork(callee))
    return eachObject(site, callee, (leaf) =>
      typeof leaf === 'function' || leaf instanceof Unknown
        ? apply(site, leaf, receiver, args)
        : THROWS,
    )
  if (callee instanceof Unknown) {
    const problem = 'The database cannot call a function that comes from the row.'
    const hint = 'Call the method by name, without ?.().'
    return refuse(site, [callee, receiver, ...args], problem, hint)
  }
  if (typeof callee !== 'function') {
    throw new TypeError(`${site.origin ? textAt(site.origin) : callee} does not call a function`)
  }
  const fn = callee as Closure
  const seesRow = holdsRow(expansion, receiver) || args.some((arg) => holdsRow(expansion, arg))
  if (seesRow || expansion.watch || fn[CLOSURE] || args.some(isClosure)) {
    const inline = inlinerOf(fn, seesRow)
    if (inline) {
      for (const arg of args) evaluated(expansion, arg)
      return inline(site, receiver, args)
    }
    const known = seesRow && libraryFunction(fn, receiver)
    if (known) {
      enterOperation('library', known.name)
      for (const arg of args) evaluated(expansion, arg)
      return followRecipe(site, known.recipeOf(fn, receiver), args)
    }
    const result = callBuiltin(site, identify(fn), receiver, args)
    if (result !== UNHANDLED) return result
    if (seesRow && isConsoleMethod(fn)) return skipLogging(expansion, () => args)
    if (seesRow) return refuseCall(site, fn, [receiver, ...args])
  }
  const given = [receiver, ...args]
  // A callback inside an object is not seen until it runs.
  const instead = (): unknown =>
    (inlinerOf(fn) ?? (() => refuseCall(site, fn, given)))(site, receiver, args)
  return runUntagged(site, { fn, isNew: false, given }, instead)
}

/** How to run a function through its tree, if it has one. A twin is used only on the row. */
export function inlinerOf(fn: Closure, useTwin = true): Inliner | undefined {
  const own = fn[CLOSURE]
  if (own) return own
  const definition = definitionOf(fn, useTwin)
  if (!definition) return undefined
  const tree = structure(definition, 'tree') as Tree | undefined
  if (!tree) return (site, _, args) => inlineComposed(site, fn, definition as Composition, args[0])
  const slots = property(definition, 'slots') as readonly Slot[]
  return (site, receiver, args) => invoke(site, { tree, slots }, tree.root, [], receiver, args)
}

const libraryFunction = /* @__PURE__ */ pinning(knownToLibrary)

const definitionOf = /* @__PURE__ */ performing(
  (fn: AnyFunction, useTwin: boolean): Composition | Attachment | undefined =>
    compositionOf(fn) ?? attachmentOf((useTwin && twinOf(fn)) || fn),
)

function invoke(
  site: Site,
  { tree, slots }: Attachment,
  node: FunctionNode,
  cells: Cell[],
  receiver: unknown,
  args: readonly unknown[],
  self?: AnyFunction,
): unknown {
  const { expansion } = site
  const frame: Frame = {
    expansion,
    tree,
    slots,
    node,
    cells,
    receiver,
    start: ++expansion.clock,
    caller: site.frame,
    dropped: undefined,
  }
  if (!self || site.frame) spend(site)
  enterScope(frame, node.locals, false)
  if (node.self !== undefined) (cells[node.self] as Cell).value = self
  const { params, rest, body } = node
  let index = 0
  for (const param of params) bindElement(frame, param, args[index++], true)
  if (rest) {
    const others = noteCreated(expansion, args.slice(index))
    if (others.some((arg) => arg instanceof Unknown)) expansion.rowIsInContainer = true
    bind(frame, rest, others, true)
  }
  try {
    return body.kind === 'block' ? functionBody(frame, body) : expression(frame, body)
  } catch (error) {
    throw isOutOfStack(expansion, error) ? tooDeep(frame, site.origin) : error
  }
}

/** A function literal as a real function, so that untagged code can call it on plain values. */
export function closure(frame: Frame, node: FunctionNode): AnyFunction {
  const { expansion } = frame
  const cells = frame.cells.slice()
  const inline: Inliner = (site, receiver, args) =>
    invoke(site, frame, node, cells.slice(), node.ownThis ? receiver : frame.receiver, args, fn)
  const fn: Closure = function (this: unknown, ...args: unknown[]): unknown {
    const { branch, depth } = expansion
    const site = { ...siteOf(frame, node), frame: undefined }
    let result: unknown
    try {
      result = inline(site, this, args)
    } catch (error) {
      expansion.depth = depth
      if (expansion.branch !== branch || error instanceof ExpressionifyError) {
        expansion.escaped = { error, leak: false }
      }
      throw error
    }
    if (!holdsRow(expansion, result)) return result
    const error = new ExpressionifyError('untagged-call', LEAK, TAG_HINT, site.origin)
    expansion.escaped = { error, leak: true }
    throw error
  }
  fn[CLOSURE] = inline
  return fn
}

const LEAK = 'This callback reads the row, and is called by a function that has no tree.'
const TAG_HINT = 'Tag that function with /** @expressionify */, or give it a twin with translate().'

type Combination = Exclude<Composition, { kind: 'condition' }>

const partsOf = /* @__PURE__ */ reading(({ kind, parts }: Combination): readonly AnyFunction[] =>
  kind === 'not' ? parts : flatParts(kind, parts),
)

/** Runs what `and`, `or`, `not` or `deserialize` made. */
function inlineComposed(
  site: Site,
  fn: AnyFunction,
  composition: Composition,
  row: unknown,
): unknown {
  const { expansion } = site
  const kind = structure(composition, 'kind') as Composition['kind']
  if (kind === 'condition') {
    if (!holdsRow(expansion, row)) return fn(row as never)
    // `[row].some((item) => body)` binds the condition's own variable.
    const { row: item, body } = (composition as Exclude<Composition, Combination>).condition
    const of = { kind: 'array', items: [termOf(expansion, row)] } as const
    return new Unknown({ kind: 'iterate', name: 'some', of, item, body })
  }
  const parts = partsOf(composition as Combination)
  const count = structure(parts, 'length') as number
  if (count === 0) return kind === 'and'
  if (++expansion.depth > MAX_DEPTH) throw tooDeep(site.frame, site.origin)
  spend(site)
  const result = logical(site, kind === 'or' ? '||' : '&&', count, (index) => {
    const part = property(parts, index) as AnyFunction
    if (row instanceof Unknown && !inlinerOf(part)) throw notTransformed(part)
    return apply(site, part, undefined, [row])
  })
  expansion.depth--
  return kind === 'not' ? unary(site, '!', result) : truth(site, result)
}
