import { ExpressionifyError } from '../ir/error.js'
import { isArgs } from './arguments/objects.js'
import type { Handlers } from './call.js'
import { planCall, sendCall } from './client.js'
import { intercept } from './private/intercept.js'
import { checkComputed } from './projection/computed.js'
import { settingsOf, type Chain, type Settings } from './settings.js'
import type { ComputedFields, Extension, Options } from './types/extension.js'

const chains = new WeakMap<object, Chain>()

/**
 * The Prisma client extension. It lets a function stand wherever Prisma takes a filter, in
 * `orderBy` and in `select`.
 *
 * @example
 * const db = new PrismaClient({ adapter }).$extends(expressionify({ computed: { user: { isOver18 } } }))
 * await db.user.findMany({ where: (u) => u.isOver18 && u.posts.some(isPublished) })
 */
export function expressionify<Computed extends ComputedFields = {}, Client = unknown>(
  options: Options<Computed> = {},
): Extension<Computed, Client> {
  const { text = 'exact', schema = '', computed = {}, ...unknown } = options ?? {}
  const isValid = /^(collation|exact)$/.test(text) && typeof schema === 'string' && isArgs(computed)
  if (!isValid || !isArgs(options) || Object.keys(unknown).length > 0) {
    throw new ExpressionifyError(
      'invalid-argument',
      "expressionify() takes { computed?: { model: { field: fn } }, text?: 'collation' | 'exact', schema?: string }.",
      'Call it, and pass the result on: client.$extends(expressionify()).',
    )
  }
  const extend = (client: object): object =>
    extendClient(client, 'expressionify', (chain) => ({
      ...chain,
      options: [...chain.options, options],
    }))
  return extend as Extension<Computed, Client>
}

export function extendClient(client: object, name: string, add: (before: Chain) => Chain): object {
  const chain = add(chains.get(client) ?? { options: [], policies: [] })
  const { options, policies, enforcerOf } = chain
  return intercept(client, name, (extended) => {
    chains.set(extended, chain)
    const stored = enforcerOf && settingsOf(extended, options, 'stored')
    const enforcer = stored && enforcerOf(stored, policies)
    const settings = { ...settingsOf(extended, options, { hiding: enforcer?.hiding }), enforcer }
    checkComputed(settings, options)
    if (!enforcer) return handlersOf(settings)
    return {
      ...handlersOf(settings),
      send: enforcer.send,
      policies,
      unrestricted: handlersOf(stored),
    }
  })
}

function handlersOf(settings: Settings): Handlers {
  return {
    settings,
    policies: [],
    plan: (call) => planCall(settings, call),
    send: (outgoing) => sendCall(settings, outgoing),
  }
}
