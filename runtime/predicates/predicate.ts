/** Anything but a promise, which is always truthy. */
type TruthValue =
  | boolean
  | number
  | bigint
  | string
  | null
  | undefined
  | (object & { then?: never })
  | { [key: string]: unknown }

/**
 * A function that says whether a row matches.
 *
 * @example
 * const filters: Predicate<User>[] = [isOver18, expr((user) => user.active)]
 */
export type Predicate<Subject> = (row: Subject) => TruthValue

/** A predicate of the rows that all of some predicates accept. */
export type Joined<Parts extends Predicate<never>[]> = [Parts[number]] extends [
  (row: infer Subject) => unknown,
]
  ? (row: Subject) => boolean
  : never
