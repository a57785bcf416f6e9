import * as elasticsearch from '../../../../runtime/entries/elasticsearch.js'
import * as main from '../../../../runtime/entries/index.js'
import * as mongodb from '../../../../runtime/entries/mongodb.js'
import * as sql from '../../../../runtime/entries/sql.js'
import { $Enums, Prisma } from '../../generated/client/client.js'
import { delegateName, type Row } from '../models.js'
import { SCHEMAS } from '../schemas.js'
import { UsageError } from './failure.js'
import { notingRestrict, restrictionOf, type Restriction } from './restriction.js'

export type Test = (row: Row) => boolean

export const TOTALS = ['_count', '_sum', '_avg', '_min', '_max'] as const

/** The arguments of `groupBy`, or without `by` those of `aggregate`. */
export type Totals = { readonly by?: string[] } & {
  readonly [Total in (typeof TOTALS)[number]]?: true | object
}

interface Arguments {
  readonly where: Test
  /** Present for an update. */
  readonly data?: (row: Row) => unknown
  readonly totals?: Totals
}

interface Extensions {
  readonly computed?: main.Options['computed']
  readonly restrictions: readonly Restriction[]
}

export interface FoundQuery extends Arguments, Extensions {
  readonly model: main.Model
}

/** The playground extends its own client, so the code's extension only carries the options. */
const expressionify = (options: main.Options = {}): object => ({ options })

const MODULES = new Map<string, object>([
  ['prisma-expressionify', { ...main, expressionify, restrict: notingRestrict }],
  ['prisma-expressionify/sql', sql],
  ['prisma-expressionify/mongodb', mongodb],
  ['prisma-expressionify/elasticsearch', elasticsearch],
  ['@prisma/client', { Prisma, ...$Enums }],
])

const FORM = 'End the code with a query such as await db.user.findMany({ where: (u) => u.active }).'

const schema = main.readSchema(SCHEMAS.postgresql)
const AsyncFunction = (async () => {}).constructor as FunctionConstructor

function importModule(name: string): object {
  const found = MODULES.get(name)
  if (found) return found
  const hint = `You can import from ${[...MODULES.keys()].join(', ')}.`
  throw new UsageError(`The playground has no module "${name}".`, hint)
}

function whereIn(args: unknown): Test {
  const { where, ...others } = (args ?? {}) as { where?: unknown }
  const [other] = Object.keys(others)
  if (other) throw new UsageError(`The playground takes only where, not ${other}.`, FORM)
  if (typeof where !== 'function') throw new UsageError('Here, where must be a function.', FORM)
  return where as Test
}

function updateIn(args: unknown): Arguments {
  const { data, ...filter } = (args ?? {}) as { data?: unknown }
  const hint = 'Write await db.post.updateMany({ data: (p) => ({ views: p.views * 2 }) }).'
  if (typeof data !== 'function') throw new UsageError('Here, data must be a function.', hint)
  return { where: whereIn({ where: main.and(), ...filter }), data: data as (row: Row) => unknown }
}

function totalsIn(args: unknown, extras: string[]): Arguments {
  const given = Object.entries(args ?? {})
  const isTotal = ([key]: [string, unknown]): boolean => [...TOTALS, ...extras].includes(key)
  const totals: Totals = Object.fromEntries(given.filter(isTotal))
  const [other] = given.find((entry) => !isTotal(entry) && entry[0] !== 'where') ?? []
  if (other) {
    const hint = `It takes ${['where', ...extras, ...TOTALS].join(', ')}.`
    throw new UsageError(`The playground does not take ${other} here.`, hint)
  }
  const { where = main.and() } = (args ?? {}) as { where?: unknown }
  const by = extras.includes('by') && { by: [totals.by ?? []].flat() }
  return { where: whereIn({ where }), totals: { ...totals, ...by } }
}

/** A `db` that notes a query. Its promise never settles, so code that awaits it ends there. */
function listeningDb(onQuery: (query: FoundQuery) => void, extensions: Extensions): object {
  const { computed, restrictions } = extensions
  const delegate = (model: main.Model) => {
    const note = (query: Arguments): Promise<never> => {
      // A write's checks would come after it has been rolled back.
      if (restrictions[0] && (query.data || query.totals || computed)) {
        const problem = 'Here, a restricted client has only findMany, and no computed fields.'
        throw new UsageError(problem, FORM)
      }
      onQuery({ model, ...extensions, ...query })
      return new Promise(() => {})
    }
    return {
      findMany: (args: unknown) => note({ where: whereIn(args) }),
      updateMany: (args: unknown) => note(updateIn(args)),
      aggregate: (args: unknown) => note(totalsIn(args, [])),
      groupBy: (args: unknown) => note(totalsIn(args, ['by', 'orderBy'])),
    }
  }
  const names = Object.values(Prisma.ModelName)
  const delegates = names.map((name) => {
    const known = only(delegate(schema.model(name)), `db.${delegateName(name)}`)
    return [delegateName(name), known]
  })
  const $extends = (extension?: { options?: main.Options }): object =>
    listeningDb(
      onQuery,
      extension?.options
        ? { restrictions, computed: { ...computed, ...extension.options.computed } }
        : { computed, restrictions: [...restrictions, restrictionOf(extension)] },
    )
  return only({ ...Object.fromEntries(delegates), $extends }, 'db')
}

function only(members: object, path: string): object {
  return new Proxy(members, {
    get(target, key) {
      if (typeof key === 'symbol' || key in target) return Reflect.get(target, key)
      const hint = `It has ${Object.keys(target).join(', ')}.`
      throw new UsageError(`In the playground, ${path} has no ${key}.`, hint)
    },
  })
}

/** Runs a CommonJS program as far as its first query. */
export function firstQueryOf(program: string): Promise<FoundQuery> {
  return new Promise((resolve, reject) => {
    // The inner function lets the program declare these names itself.
    const body = `await (async () => {${program}\n})()`
    const start = new AsyncFunction('db', 'require', 'exports', body)
    const finished: Promise<void> = start(
      listeningDb(resolve, { restrictions: [] }),
      importModule,
      {},
    )
    finished.then(() => reject(new UsageError('There is no query to run.', FORM)), reject)
  })
}
