import { ExpressionifyError } from '../ir/error.js'
import { RETURNS_ROWS, translateArguments } from './arguments/walk.js'
import {
  intercept,
  SETTINGS_KEY,
  type Call,
  type Plan,
  type Settings,
} from './private/intercept.js'
import { withFunction, withKept } from './arguments/other-extensions.js'
import { isArgs, narrowed, type Args, type Query } from './arguments/objects.js'
import { checkComputed, scopeOf, type Scope } from './settings.js'
import { fillDeferred, type Deferred } from './projection/second-query.js'
import { cannotDefer, finishRows, shapeOf, type Shape } from './projection/selection.js'
import type { ComputedFields, Extension, Options } from './types/extension.js'

const optionsByClient = new WeakMap<object, readonly Options[]>()

const READS = /^(find|count|aggregate|groupBy)/

/** Survives the spread in another extension's method, so that arguments are shaped only once. */
const SHAPED = Symbol('shaped')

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
    const settings: Settings = Object.assign({}, ...chain)
    const extension = { name: 'expressionify', model: { $allModels: { [SETTINGS_KEY]: settings } } }
    return intercept(client, extension, (extended) => {
      optionsByClient.set(extended, chain)
      const scope = scopeOf(extended, chain)
      checkComputed(extended, scope, chain)
      Object.assign(settings, { computed: scope.computed })
      return (call) => planOf(scope, call)
    })
  }
  return extend as Extension<Computed, Client>
}

function planOf(scope: Scope, call: Call): Plan {
  const { operation, shared } = call
  const query: Query = { scope, operation, args: call.args, shared, statement: { bound: 0 } }
  try {
    const model = scope.schema.model(call.model)
    let args = translateArguments(query, model, withFunction(call.args)) as Args | undefined
    // Another extension may send a read to a replica, whose adapter may not be wrapped.
    const probe = shared && query.embedding && READS.test(operation) && query.embedding.probe(model)
    if (probe) args = { ...args, where: narrowed(args?.where, [probe]) }
    const kept = typeof (call.args as Args | undefined)?.where === 'function' && args?.where
    args = withKept(args, call.kept)
    const computes = scope.computed && !call.inHook && !(args && SHAPED in args)
    if (!query.projects && !(computes && RETURNS_ROWS.test(operation))) {
      return { args, kept, settle: query.embedding?.settle, release: query.embedding?.release }
    }
    const deferred: Deferred[] = []
    const root = shapeOf(
      scope,
      deferred,
      model,
      args ?? {},
      undefined,
      operation.endsWith('Return'),
    )
    for (const later of deferred) {
      const isSafe = call.findMany && operation !== 'delete' && later.model.key.length > 0
      if (!isSafe) throw cannotDefer(later.model, later.names)
    }
    // The fluent API returns only the end of its path: 'select', 'author', 'select', 'posts'.
    const shape = call.path.reduce<Shape | undefined>(
      (parent, name, index) => (index % 2 ? parent?.nested[name] : parent),
      root,
    )
    const { embedding } = query
    const finish = async (sent: PromiseLike<unknown>) => {
      const rows = finishRows(shape ?? {}, await (embedding?.settle(sent) ?? sent))
      for (const later of deferred) await fillDeferred(later, call.findMany!)
      return rows
    }
    const settle = shape?.finish ? finish : embedding?.settle
    return { args: { ...root.args, [SHAPED]: true }, kept, settle, release: embedding?.release }
  } catch (error) {
    query.embedding?.release()
    throw error
  }
}
