import type { Term } from '../../ir/condition.js'
import { and, not, TRUE, FALSE } from '../../ir/conditions/terms.js'
import type { Cell, Expansion } from '../state/expansion.js'
import { Optional, placed, SHAPE, Shape, type Container } from '../values/gaps.js'
import { choose, Unknown } from '../values/unknown.js'

// What a list or object holds is treated as one variable, whose value is a copy of it. So a change
// in a branch is undone at the branch's end, and merged, as an assignment is.

/** The variable for a container's contents. Gives nothing if changes to it cannot be undone. */
export function contentsCell(expansion: Expansion, value: unknown): Cell | undefined {
  const container = value as Container
  const isChosen = expansion.createdAt?.get(container) === -1
  if (!expansion.made?.has(container) || isChosen || !Object.isExtensible(container)) {
    return undefined
  }
  const known = expansion.contents?.get(container)
  if (known) return known
  let latest = copyOf(container)
  const cell: Cell = {
    container,
    branch: undefined,
    lexical: false,
    // The same contents give the same copy, since merging compares values by identity.
    get value(): unknown {
      return areAlike(latest, container) ? latest : (latest = copyOf(container))
    },
    set value(contents: unknown) {
      latest = contents as Container
      if (Array.isArray(container)) container.length = 0
      for (const key of Object.keys(container)) Reflect.deleteProperty(container, key)
      Object.assign(container, latest)
    },
  }
  ;(expansion.contents ??= new Map()).set(container, cell)
  return cell
}

function copyOf(container: Container): Container {
  return Array.isArray(container) ? [...container] : { ...container }
}

function areAlike(a: Container, b: Container): boolean {
  const [left, right] = [Object.entries(a).flat(), Object.entries(b).flat()]
  return left.length === right.length && left.every((part, i) => Object.is(part, right[i]))
}

/** The value of a variable that is `yes` for the rows that pass `test`, and `no` for the others. */
export function mergedValue(
  expansion: Expansion,
  cell: Cell,
  test: Term,
  yes: unknown,
  no: unknown,
): unknown {
  if (!cell.container) return choose(expansion, test, yes, no)
  return Array.isArray(yes)
    ? mergedLists(expansion, test, yes, no as unknown[])
    : mergedObjects(expansion, test, yes as Record<string, unknown>, no as Record<string, unknown>)
}

export function mergedLists(
  expansion: Expansion,
  test: Term,
  yes: readonly unknown[],
  no: readonly unknown[],
): unknown[] {
  let shared = 0
  while (shared < Math.min(yes.length, no.length) && Object.is(yes[shared], no[shared])) shared++
  const restOf = (list: readonly unknown[], when: Term): unknown[] =>
    list.slice(shared).map((item) => placed(expansion, new Optional(expansion, when, item)))
  return [...yes.slice(0, shared), ...restOf(yes, test), ...restOf(no, not(test))]
}

export function mergedObjects(
  expansion: Expansion,
  test: Term,
  yes: Record<string, unknown>,
  no: Record<string, unknown>,
): Record<string, unknown> {
  const merged = { ...no, ...yes }
  for (const key of Object.keys(merged)) {
    if (key === SHAPE) continue
    const [ifYes, ifNo] = [entryOf(yes, key), entryOf(no, key)]
    const value =
      !ifYes || !ifNo || Object.is(ifYes.value, ifNo.value)
        ? (ifYes ?? ifNo)?.value
        : choose(expansion, test, ifYes.value, ifNo.value)
    const when = presence(test, ifYes?.when ?? FALSE, ifNo?.when ?? FALSE)
    merged[key] = when === TRUE ? value : new Optional(expansion, when, value)
    // Two plain values make a choice on the row, although neither side stored anything from it.
    if (merged[key] instanceof Unknown) expansion.rowIsInContainer = true
  }
  if (Object.keys(yes).join() !== Object.keys(no).join()) {
    merged[SHAPE] ??= placed(expansion, new Shape([]))
  }
  return merged
}

/** The value of an object's own key, and the rows that have it. */
export function entryOf(
  object: Record<string, unknown>,
  key: string,
): { when: Term; value: unknown } | undefined {
  if (!Object.hasOwn(object, key)) return undefined
  const value = object[key]
  return value instanceof Optional ? value : { when: TRUE, value }
}

function presence(test: Term, yes: Term, no: Term): Term {
  if (yes === no) return yes
  if (no === FALSE) return and(test, yes)
  return yes === FALSE ? and(not(test), no) : { kind: 'choice', test, yes, no }
}
