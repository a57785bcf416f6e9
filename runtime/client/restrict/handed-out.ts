import { ExpressionifyError } from '../../ir/error.js'
import { isArgs, type Args } from '../call/objects.js'
import { extendClient, type Chained } from '../extension.js'
import { closeWaysOut } from '../intercept/guarded.js'
import { delegateOf, isClient, SETTINGS_KEY } from '../private/config.js'
import { handlersOf, type Guard, type Handlers } from '../intercept/handlers.js'
import { carry, covers } from './carried.js'

// Another extension can give a client members that lead to other clients, as `$primary()` and
// `$replica()` do. On a restricted client, what they lead to is restricted too, or refused.

type Method = (...args: unknown[]) => unknown

/** The members that send SQL of their own through a client that they hold. */
const QUERY_BUILDERS = ['$kysely']

export function rawQuery(): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    'No rule can be applied to a raw query.',
    'Use the client without restrict(), or allow raw queries: restrict(rules, { allowRaw: true }).',
  )
}

export const guard: Guard = {
  carry,
  protect: (handlers, client, parent) =>
    closeWaysOut(client, parent, (given) => guardedMembers(handlers, given)),
  handedOut,
}

function guardedMembers(handlers: Handlers, given: Args | undefined): Args {
  const members = { ...given }
  for (const [name, member] of Object.entries(members)) {
    if (QUERY_BUILDERS.includes(name) && !handlers.policies.every(({ allowRaw }) => allowRaw)) {
      members[name] = refusing()
    } else if (typeof member === 'function') {
      const apply = (method: Method, self: unknown, args: unknown[]): unknown => {
        const [work] = args
        if (name === '$transaction' && typeof work === 'function') {
          args[0] = (tx: unknown): unknown => work(handedOut(handlers, tx))
        }
        return handedOut(handlers, Reflect.apply(method, self, args))
      }
      members[name] = new Proxy(member as Method, { apply })
    } else
      members[name] =
        isClient(member) && !covers(handlersOf(member), handlers)
          ? lazily(handlers, member)
          : member
  }
  return members
}

/** By handlers and client: its restricted twin. */
const twins = new WeakMap<Handlers, WeakMap<object, object>>()

function handedOut(handlers: Handlers, value: unknown): unknown {
  if (!isArgs(value)) return value
  // A promise with more to it is a query's, and gives rows.
  if (value instanceof Promise && Reflect.ownKeys(value).every((key) => typeof key === 'symbol')) {
    return value.then((result) => handedOut(handlers, result))
  }
  if (!isClient(value)) {
    const delegate = isClient(value.$parent) && delegateOf(value)
    const isRestricted =
      delegate && value[SETTINGS_KEY] && covers(handlersOf(delegate.client), handlers)
    if (delegate && !isRestricted) throw unrestricted('a model of another client')
    return value
  }
  if (covers(handlersOf(value), handlers)) return value
  if (!('$extends' in value)) throw unrestricted('a transaction of another client')
  const known = twins.get(handlers) ?? new WeakMap()
  twins.set(handlers, known)
  if (!known.has(value)) known.set(value, extendAlike(handlers as Chained, value))
  return known.get(value)
}

/** Extends another client with the options and rules that it lacks. */
function extendAlike({ chain }: Chained, client: object): object {
  return extendClient(client, 'restrict', ({ options, policies }) => ({
    ...chain,
    options: [...new Set([...options, ...chain.options])],
    policies: [...new Set([...policies, ...chain.policies])],
  }))
}

/** A client may have itself as a member, so its twin is made only when it is used. */
function lazily(handlers: Handlers, client: object): object {
  return new Proxy({}, { get: (_, key) => Reflect.get(handedOut(handlers, client) as object, key) })
}

/** Takes any chain of calls, as a query builder does, and rejects when that is awaited. */
function refusing(): unknown {
  const builder: unknown = new Proxy(() => {}, {
    apply: () => builder,
    get(_, key) {
      if (typeof key === 'symbol' || !['then', 'catch', 'finally'].includes(key)) {
        return key === Symbol.toPrimitive || key === Symbol.asyncIterator ? fail : builder
      }
      return (...callbacks: []) => Promise.reject(rawQuery())[key as 'then'](...callbacks)
    },
  })
  const fail = (): never => {
    throw rawQuery()
  }
  return builder
}

function unrestricted(what: string): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `Another extension handed out ${what}, to which restrict() cannot apply its rules.`,
    'Add that extension after restrict(), or use it on the client without restrict().',
  )
}
