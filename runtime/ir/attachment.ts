import { ExpressionifyError } from './error.js'
import { LATEST_TREE_VERSION, TREE_VERSION, type Tree } from './tree.js'

/** Emitted code spells this key out, so that it imports nothing. */
export const ATTACHMENT_KEY = Symbol.for('prisma-expressionify')

/**
 * In an ESM import cycle a hoisted function can be reached before any statement of its module has
 * run. Such a function holds this text, and attaches its tree when called with it as `this`.
 */
export const WAKE_SIGNAL = 'prisma-expressionify:attach'

/** Reads one captured name. The slot of a private member takes the object to read it from. */
export type Slot = (object?: unknown) => unknown

/** What the transformer hangs on a function. */
export interface Attachment {
  readonly tree: Tree
  readonly slots: readonly Slot[]
}

export type AnyFunction = (...args: never[]) => unknown

type Carrier = AnyFunction & { [ATTACHMENT_KEY]?: Attachment }

export function attachmentOf(fn: AnyFunction): Attachment | undefined {
  const attachment = (fn as Carrier)[ATTACHMENT_KEY] ?? wake(fn)
  if (!attachment) return undefined
  const { version } = attachment.tree
  if (!(version >= TREE_VERSION && version <= LATEST_TREE_VERSION)) {
    throw new ExpressionifyError(
      'unsupported-version',
      `${nameOf(fn)} was compiled to tree format ${version}, and this release reads formats up to ${LATEST_TREE_VERSION}.`,
      'Upgrade prisma-expressionify.',
    )
  }
  return attachment
}

const WAKE_TEST = /this\s*[!=]==\s*.prisma-expressionify:attach|:attach.\s*[!=]==\s*this/

/** Functions whose text shows that they hold no tree. Reading it is slow. */
const treeless = new WeakSet<AnyFunction>()

function wake(fn: Carrier): Attachment | undefined {
  if (treeless.has(fn)) return undefined
  const text = Function.prototype.toString.call(fn)
  const head = text.slice(0, Math.max(0, text.indexOf(WAKE_SIGNAL)))
  // Minifiers reshape the test, but it stays in a `function`, as it reads `this`. So a second
  // `function` before the signal means that it belongs to an inner one, and `fn` must not be run.
  if (!/^function\b(?![^]*\bfunction\b)/.test(head) || !WAKE_TEST.test(text)) {
    treeless.add(fn)
    return undefined
  }
  // Parameters are bound first. This value survives any destructuring and triggers no default.
  const anything: unknown = new Proxy(() => {}, {
    get: (_, key) => (key === Symbol.iterator ? () => padding.values() : anything),
  })
  const padding = Array.from({ length: 32 }, () => anything)
  Reflect.apply(fn, WAKE_SIGNAL, padding)
  return fn[ATTACHMENT_KEY]
}

function nameOf(fn: AnyFunction): string {
  return fn.name && fn.name !== 'where' ? `${fn.name}()` : 'This function'
}

export function requireFunction(caller: string, value: unknown): void {
  if (typeof value === 'function') return
  throw new ExpressionifyError(
    'invalid-argument',
    `${caller}() takes a function, and got ${value === null ? 'null' : typeof value}.`,
    'Pass the function itself, without calling it. Leave out a part that does not apply.',
  )
}

export function notTransformed(fn: AnyFunction): ExpressionifyError {
  const fix = fn.name.startsWith('bound ')
    ? 'bind() drops the tree: call the tagged method in a lambda instead.'
    : 'Put /** @expressionify */ above it, or wrap it in expr().'
  return new ExpressionifyError(
    'not-transformed',
    `${nameOf(fn)} has no expression tree, so the database cannot run it.`,
    `${fix} If you did, the transformer did not run: ${setUpAdvice()}`,
  )
}

function setUpAdvice(): string {
  const hook = 'prisma-expressionify/register'
  if ('Bun' in globalThis) {
    return (
      `put preload = ["${hook}"] in bunfig.toml, at the top and again under [test]. ` +
      'For Bun.build, run `bunx expressionify init`.'
    )
  }
  if ('Deno' in globalThis) return `pass --preload npm:${hook} to \`deno run\` and \`deno test\`.`
  return (
    'add { "transform": "prisma-expressionify/transformer" } to "plugins" in tsconfig.json and build ' +
    'with tspc, not tsc. With TypeScript 7, build with `tsc && expressionify transform dist`. ' +
    'For NestJS and other build tools, run `npx expressionify init`.'
  )
}

/**
 * The expression tree of a tagged function, as plain JSON data.
 *
 * @example
 * treeOf(isOver18).name // 'isOver18'
 */
export function treeOf(fn: AnyFunction): Tree {
  requireFunction('treeOf', fn)
  const attachment = attachmentOf(fn)
  if (!attachment) throw notTransformed(fn)
  return attachment.tree
}
