import type { ModelName } from './result.js'
import type { At, Predicate, Row } from './row.js'

/**
 * The rules of one model. A rule that is left out allows.
 *
 * @example
 * const postRules: ModelRules<Post> = { read: (p) => p.published, write: (p) => p.authorId === me() }
 */
export interface ModelRules<Subject> {
  /** The rows that can be seen. No other row can be changed. */
  readonly read?: Predicate<Subject> | undefined
  /** Stands for each of `create`, `update` and `delete` that is not given. */
  readonly write?: Predicate<Subject> | undefined
  /** Holds for each new row. */
  readonly create?: Predicate<Subject> | undefined
  /** Holds for a row before and after it is changed. */
  readonly update?: Predicate<Subject> | undefined
  /** Holds for each row that is deleted. */
  readonly delete?: Predicate<Subject> | undefined
}

/**
 * What `restrict` takes, by each model's name on the client.
 *
 * @example
 * const rules: Rules<typeof db> = { post: { read: (p) => p.published } }
 */
export type Rules<Client> = unknown extends Client
  ? { readonly [model: string]: ModelRules<never> | undefined }
  : { readonly [M in ModelName<Client>]?: ModelRules<Row<At<Client, M>>> | undefined } & {
      readonly $allModels?: ModelRules<Row<At<Client, ModelName<Client>>>> | undefined
    }

export interface RestrictOptions {
  /** Lets raw queries through. No rule applies to them. */
  readonly allowRaw?: boolean | undefined
}

/**
 * What `restrict` returns, for `$extends`, from which `Client` is inferred.
 *
 * @example
 * const published: Restriction<typeof db> = restrict({ post: { read: (p) => p.published } })
 */
export type Restriction<Client = unknown> = (
  client: [Client] extends [never] ? Client : unknown,
) => { $extends: { extArgs: { result: {}; model: {}; query: {}; client: {} } } }
