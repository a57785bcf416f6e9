import type { At, Loose, RowFrom } from './row.js'

/** The argument of an operation that may be a function of the row. */
export type UpdatedKey<Op> = Op extends 'upsert'
  ? 'update'
  : Op extends 'update' | 'updateMany' | 'updateManyAndReturn'
    ? 'data'
    : never

// The compiler looks for no unknown keys in what a function returns, and takes any function for
// data that has a `name`. So the result is left open here, and `UpdateComplaint` judges it.
// The columns are named only so that an enum's value keeps its literal type.
export type Updater<P> = (row: RowFrom<P>) => Partial<At<P, 'scalars'>> | {} | Nothing

type Nothing = undefined | null | false | void

/** A decimal column also takes a number, and so does a bigint. */
type Writable<Value> =
  | Value
  | undefined
  | (Value extends bigint
      ? number
      : Value extends { toFixed(): string; isZero(): boolean }
        ? number | string
        : never)
  | (Value extends (infer Item)[] ? readonly Item[] : never)

/** A Json column takes readonly data too, which its own type does not say. */
type Fits<Given, Value> = [string | number | boolean] extends [Value]
  ? true
  : [Given] extends [Writable<Value>]
    ? true
    : false

type Mistakes<Result, Stored, Row> = Result extends Nothing
  ? never
  : Result extends PromiseLike<unknown> | readonly unknown[] | string | number | bigint | true
    ? 'The function of an update must return an object of columns.'
    : {
        [K in keyof Result & string]-?: K extends keyof Stored
          ? Fits<Result[K], Stored[K]> extends true
            ? never
            : `The function gives ${K} a value of another type than the column has.`
          : // What `...row` has copied stays as it is.
            Result extends Row
            ? K extends keyof Row
              ? never
              : `The function returns ${K}, which is no column.`
            : `The function returns ${K}, which is no column.`
      }[keyof Result & string]

/** What is wrong with the function in an update's arguments, or else `unknown`. */
export type UpdateComplaint<Args, Op, P, Types extends Loose> = [UpdatedKey<Op>] extends [never]
  ? unknown
  : unknown extends Args
    ? unknown
    : OrUnknown<Judged<At<Args, UpdatedKey<Op>>, P, Types>>

type OrUnknown<Found> = [Found] extends [never] ? unknown : Found

type Judged<Given, P, Types extends Loose> = 0 extends 1 & Given
  ? never
  : Given extends (row: never) => infer Result
    ? Given extends Updater<P>
      ? 0 extends 1 & Result
        ? never
        : Mistakes<Result, Columns<P, Types>, RowFrom<P>>
      : 'This function takes the row of another model.'
    : never

/** A computed field is on the row, and cannot be written. */
type Columns<P, Types extends Loose> = Pick<
  At<P, 'scalars'>,
  keyof At<P, 'scalars'> & KeysOf<Types['operations']['updateMany']['args']['data']>
>

type KeysOf<Union> = Union extends unknown ? keyof Union : never
