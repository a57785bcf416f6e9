import { ExpressionifyError } from '../ir/error.js'
import { isArgs } from './call/objects.js'
import { prepareCall, sendCall } from './client.js'
import { handlersOf, type Handlers } from './intercept/handlers.js'
import { intercept } from './intercept/intercept.js'
import { checkComputed } from './projection/computed.js'
import { settingsOf, type Chain, type Settings } from './settings.js'
import type { ComputedFields, Extension, Options } from './types/extension.js'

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

/** Handlers that know how their client was made. */
export type Chained = Handlers & { readonly chain: Chain }

export function extendClient(client: object, name: string, add: (before: Chain) => Chain): object {
  const chain = add(
    (handlersOf(client) as Chained | undefined)?.chain ?? { options: [], policies: [] },
  )
  const { options, policies, enforcerOf } = chain
  return intercept(client, name, (extended): Chained => {
    const stored = enforcerOf && settingsOf(extended, options, 'stored')
    const enforcer = stored && enforcerOf(stored, policies)
    const settings = { ...settingsOf(extended, options, { hiding: enforcer?.hiding }), enforcer }
    checkComputed(settings, options)
    const unrestricted = stored && handlersFor(stored, { options, policies: [] })
    return { ...handlersFor(settings, chain), unrestricted }
  })
}

function handlersFor(settings: Settings, chain: Chain): Chained {
  return {
    chain,
    settings,
    policies: chain.policies,
    guard: chain.guard,
    prepare: (incoming) => prepareCall(settings, incoming),
    send: (outgoing) => sendCall(settings, outgoing),
  }
}
