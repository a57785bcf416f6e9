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

type Library = (fn: AnyFunction, receiver: unknown) => Known | undefined

// On the global object, because one program can load both the ESM and the CommonJS build.
const LIBRARIES = Symbol.for('prisma-expressionify.libraries')
const holder = globalThis as { [LIBRARIES]?: Map<Library, { name: string; vetted: unknown[] }> }

/** `vetted` names the recipes that the cache may trust, with spaces between. */
export function addLibrary(name: string, library: Library, vetted = ''): void {
  ;(holder[LIBRARIES] ??= new Map()).set(library, { name, vetted: vetted.split(/\s+/) })
}

export function hasLibrary(name: string): boolean {
  return [...(holder[LIBRARIES]?.values() ?? [])].some((library) => library.name === name)
}

export function isVettedRecipe(name: unknown): boolean {
  return [...(holder[LIBRARIES]?.values() ?? [])].some(({ vetted }) => vetted.includes(name))
}

export function knownToLibrary(fn: AnyFunction, receiver: unknown): Known | undefined {
  for (const library of holder[LIBRARIES]?.keys() ?? []) {
    const known = library(fn, receiver)
    if (known) return known
  }
  return undefined
}
