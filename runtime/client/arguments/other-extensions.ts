import { ExpressionifyError } from '../../ir/error.js'
import { isSpreadPredicate } from '../../predicates/composition.js'
import { isArgs, narrowed, type Args } from './objects.js'
import { holdsWhole } from './traces.js'

// Other extensions edit a `where` as a plain object. These keep a predicate from being lost there.

// Prisma passes over a symbol, and a spread copies it.
const KEPT = Symbol('kept')
const UNTRANSLATED = Symbol('untranslated')

type Carrier = Args & { readonly [KEPT]?: unknown; readonly [UNTRANSLATED]?: unknown }

export function refuseSpread(where: object): void {
  if (!isSpreadPredicate(where)) return
  throw new ExpressionifyError(
    'invalid-argument',
    'A predicate was spread into this filter, and spreading a function drops it.',
    'Write { AND: [predicate], ...fields } instead of { ...predicate, ...fields }.',
  )
}

/** The arguments, with the translated predicate put back if an extension has overwritten AND. */
export function withKept(args: Args | undefined, kept: unknown): Args | undefined {
  if (!kept || holdsWhole(args?.where)) return args
  return { ...args, where: narrowed(args?.where, [kept]) }
}

/** The arguments for an overriding method, whose `where` carries the predicate a second time. */
export function carryingKept(args: unknown, kept: unknown): unknown {
  if (!kept) return args
  const { where } = args as { where: Args }
  const AND = [...(where.AND as unknown[])]
  return { ...(args as Args), where: { ...where, AND, [KEPT]: kept } }
}

/** A `where` for a method of unknown purpose, where the predicate cannot be translated yet. */
export function carryingFunction(predicate: unknown): Args {
  return { AND: [predicate], [UNTRANSLATED]: predicate }
}

/** The arguments, with the predicate of `carryingFunction` put back if AND was overwritten. */
export function withFunction(args: unknown): unknown {
  const given = (args as { where?: Carrier } | undefined)?.where
  if (!given?.[UNTRANSLATED]) return args
  const { [UNTRANSLATED]: predicate, ...where } = given
  const isHeld = [where.AND].flat().includes(predicate)
  return { ...(args as Args), where: isHeld ? where : narrowed(where, [predicate]) }
}

/** The arguments that another extension's method sends, with nothing of a predicate missing. */
export function recovered(args: Args | undefined): Args | undefined {
  const where = args?.where
  if (!isArgs(where)) return args
  refuseSpread(where)
  return withKept(withFunction(args) as Args, (where as Carrier)[KEPT])
}
