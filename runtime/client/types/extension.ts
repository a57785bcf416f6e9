import type { Method, Operation } from './method.js'
import type { ModelName } from './result.js'
import type { At, TypesOf } from './row.js'

/** Tagged functions of one row, by the model's name on the client and then the field's name. */
export type ComputedFields = {
  readonly [model: string]: { readonly [field: string]: (row: never) => unknown }
}

/**
 * The options of `expressionify`.
 *
 * @example
 * const options = { text: 'exact', computed: { user: { isOver18 } } } satisfies Options
 */
export interface Options<Computed extends ComputedFields = ComputedFields> {
  /** Fields that are on returned rows, can be selected, and can be read in predicates. */
  readonly computed?: Computed | undefined
  /** Whether text compares by the column's collation (the default) or exactly as in JavaScript. */
  readonly text?: 'collation' | 'exact' | undefined
  /** The text of the Prisma schema, for a client that does not carry it. */
  readonly schema?: string | undefined
}

/**
 * What `expressionify` returns, for `$extends`, from which `Client` is inferred.
 *
 * @example
 * const extension: Extension = expressionify()
 */
export type Extension<Computed extends ComputedFields = {}, Client = unknown> = (
  // Comparing a large client type even with itself exhausts the compiler, so it is only inferred.
  client: [Client] extends [never] ? Client : unknown,
) => {
  $extends: {
    extArgs: {
      result: {
        [M in keyof Computed]: {
          [F in keyof Computed[M]]: () => { needs: {}; compute: Computed[M][F] }
        }
      }
      // Prisma copies these types key by key unless they are callable. A copy is slow to make, and
      // too long for the compiler to write into a declaration file.
      model: { (): void; [model: string]: {} } & Delegates<Client, Computed>
      query: {}
      client: {}
    }
  }
}

/**
 * The methods that the extension retypes. It is exported so that the type of an extended client
 * can be written into a declaration file.
 *
 * @example
 * export const db = new PrismaClient({ adapter }).$extends(expressionify())
 */
export type Delegates<Client, Computed> = {
  [M in unknown extends Client ? '$allModels' : ModelName<Client>]: Methods<Client, M, Computed>
}

/**
 * One model's part of `Delegates`, exported for the same reason.
 *
 * @example
 * export const users = db.user
 */
export type Methods<Client, M extends PropertyKey, Computed> = {
  [Op in OperationOf<ModelTypes<Client, M>>]: () => Method<
    Client,
    ModelTypes<Client, M>,
    Computed,
    Op
  > &
    Overridden<EarlierMethods<Client, M>, Op>
}

type ModelTypes<Client, M> = unknown extends Client ? undefined : TypesOf<At<Client, M>>

type OperationOf<Types> = Operation &
  (Types extends object ? keyof At<Types, 'operations'> : string)

type EarlierMethods<Client, M extends PropertyKey> = Client extends {
  $extends: { extArgs: { model: { [K in M]: infer Methods } } }
}
  ? Methods
  : {}

/** An earlier extension's own signature stays, as an overload. */
type Overridden<Methods, Op> = Op extends keyof Methods
  ? string extends keyof Methods
    ? unknown
    : Methods[Op] extends () => infer Signature
      ? Signature
      : unknown
  : unknown
