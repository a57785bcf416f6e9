import { ExpressionifyError } from '../ir/error.js'
import { isArgs } from './arguments/objects.js'
import { planCall, sendCall } from './client.js'
import { intercept } from './private/intercept.js'
import { checkComputed } from './projection/computed.js'
import { settingsOf } from './settings.js'
import type { ComputedFields, Extension, Options } from './types/extension.js'

const optionsByClient = new WeakMap<object, readonly Options[]>()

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
  const extend = (client: object): object => {
    const chain = [...(optionsByClient.get(client) ?? []), options]
    return intercept(client, 'expressionify', (extended) => {
      optionsByClient.set(extended, chain)
      const settings = settingsOf(extended, chain)
      checkComputed(settings, chain)
      return {
        settings,
        plan: (call) => planCall(settings, call),
        send: (outgoing) => sendCall(settings, outgoing),
      }
    })
  }
  return extend as Extension<Computed, Client>
}
