import type { AnyFunction } from '../ir/attachment.js'
import type { CalendarStep } from '../ir/dates.js'
import type { BinaryOperator } from '../ir/tree.js'

/**
 * JavaScript's operations, on values that are either real or depend on the row. A library's entry
 * gets them from the running query, which may belong to the other of the ESM and CommonJS builds.
 *
 * A recipe may test the truth of a real value and compare it with `undefined` or `null`. If it
 * leaves all else to the kit, it may be listed in `libraries/vetted.ts`, which speeds up its rules.
 */
export interface Kit {
  dependsOnRow(value: unknown): boolean
  /** Runs a function on real values, anew for each query. It must capture nothing. */
  perform<Inputs extends unknown[], Result>(
    fn: (...inputs: Inputs) => Result,
    ...inputs: Inputs
  ): Result
  /** The same, for a result that follows from the inputs and that the recipe may look at. */
  pin: Kit['perform']
  get(object: unknown, key: string): unknown
  operate(left: unknown, operator: BinaryOperator, right: unknown): unknown
  typeOf(value: unknown): unknown
  choose(test: unknown, yes: () => unknown, no: () => unknown): unknown
  /** Calls a function such as `Math.floor`. */
  call(fn: AnyFunction, ...args: unknown[]): unknown
  /** `new Date(value)`. */
  date(value: unknown): unknown
  /** Calls a method of a date. A setter gives the new time, and changes nothing. */
  method(date: unknown, name: string, ...args: unknown[]): unknown
  /** Runs the step for each row. Of its arguments, one date may come from the database. */
  onCalendar(name: string, step: CalendarStep, ...args: unknown[]): unknown
  /** An object that operators take for `date`, with methods of its own. */
  instance(date: unknown, methods: Methods): unknown
  /** The methods that `instance` gave a value. */
  methodsOf(value: unknown): Methods | undefined
  refuse(problem: string, hint: string): unknown
  /**
   * Refuses a value where it is text. A stored rule cannot know yet whether it is. There, text that
   * ends in Z is left to `new Date`, which no database can run either, and other text throws.
   */
  refuseText(value: unknown, problem: string, hint: string): unknown
}

/** Does with the row what a library's function does with real values. */
export type Recipe = (kit: Kit, ...args: unknown[]) => unknown

export type Methods = (name: string) => Recipe

/** A function that a library knows. It is one object on every call, and holds none of the app's values. */
export interface Known {
  /** Such as 'addDays', or '.add' for a method. A minifier would change the function's own name. */
  readonly name: string
  recipeOf(fn: AnyFunction, receiver: unknown): Recipe
}

export interface Library {
  readonly name: string
  find(fn: AnyFunction, receiver: unknown): Known | undefined
  /** For a function that it does not know. `isLikely` says that it looks like one that it does. */
  readonly hint?: ((fn: AnyFunction, isLikely: boolean) => string | undefined) | undefined
  /** The recipes that the cache may trust. */
  readonly vetted: readonly unknown[]
}

/** It comes with the first library, so that an app without one does not bundle the stages' part. */
export interface Support {
  readonly libraries: Library[]
  readonly kitAt?: unknown
  readonly applyStep?: unknown
}

// On the global object, because one program can load both the ESM and the CommonJS build.
const SUPPORT = Symbol.for('prisma-expressionify.libraries.2')

export function supportForLibraries(): Support {
  return ((globalThis as { [SUPPORT]?: Support })[SUPPORT] ??= { libraries: [] })
}

export function isVettedRecipe(name: unknown): boolean {
  return supportForLibraries().libraries.some(({ vetted }) => vetted.includes(name))
}

export function knownToLibrary(fn: AnyFunction, receiver: unknown): Known | undefined {
  for (const library of supportForLibraries().libraries) {
    const known = library.find(fn, receiver)
    if (known) return known
  }
  return undefined
}
