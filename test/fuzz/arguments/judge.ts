import { callSource } from './draw/case.js'
import { Odd, odditiesIn, partsOf } from './draw/tree.js'
import { trespass } from './hidden-rows.js'
import { FUNCTIONS, perform } from './perform.js'

const isOurs = (error) => error?.name === 'ExpressionifyError'
const failed = (fault, outcomes) => ({ verdict: 'failed', fault, outcomes })

const isInvalid = (error) => error?.name === 'PrismaClientValidationError'

/** Without the arguments, which a validation error and a panic repeat: `withSql` puts random numbers there. */
export function errorText(error) {
  const message = error.message.split('This is a non-recoverable error')[0].trim()
  const reason = isInvalid(error) ? message.split('\n').at(-1) : message
  // Each world has a database of its own.
  return [error.name, error.code, reason.replace(/expressionify_\w+/g, '')]
    .filter(Boolean)
    .join(' ')
}

/** All that a caller can learn from an outcome, or find in the tables afterwards. */
export function outcomeText({ result, error, changes }) {
  const answer = error ? errorText(error) : result
  const lines = [
    ...changes.removed.map((line) => `- ${line}`),
    ...changes.added.map((line) => `+ ${line}`),
  ]
  return [answer, ...lines].join('\n')
}

/**
 * Makes the call of a case on both worlds, and then with nothing hidden beside plain Prisma. The
 * verdict is `failed` with a fault, `refused`, `same`, `invalid for both`, `fails for both`, or
 * `not compared`.
 */
export async function judge({ product, worlds }, drawn, isLaidOut = false) {
  const on = (world, role) => perform({ product, world, role }, drawn)
  const [first, second] = await Promise.all(worlds.map((world) => on(world, 'hiding')))
  for (const [at, outcome] of [first, second].entries()) {
    const fault = trespass(worlds[at].rows, outcome.changes, drawn.client.rules)
    if (fault) return failed(fault, { [`world ${at + 1}`]: outcome })
  }
  if (outcomeText(first) !== outcomeText(second)) {
    if (!isLaidOut) {
      for (const world of worlds) await world.layOutAnew()
      return judge({ product, worlds }, drawn, true)
    }
    return failed('hidden rows show', { 'world 1': first, 'world 2': second })
  }
  if (!hasPlainMeaning(drawn)) return { verdict: 'not compared' }
  const plain = await on(worlds[0], 'plain')
  const ours = await on(worlds[0], 'open')
  return { ...besidePlain(drawn, plain, ours), hasChanged: first.hasChanged }
}

/** Plain Prisma takes no functions, and what it makes of a changing value depends on its reads. */
function hasPlainMeaning(drawn) {
  const source = callSource(drawn)
  if (Object.keys(FUNCTIONS).some((name) => source.includes(name))) return false
  // Each hook's copy of the arguments turns these keys into others, and `by` is read in two ways.
  if (drawn.client.hook && source.includes("['__proto__']")) return false
  if (/\bby: iterating/.test(source)) return false
  return !odditiesIn(drawn.parts).some(({ isUnsteady }) => isUnsteady)
}

function besidePlain(drawn, plain, ours) {
  const outcomes = { 'plain Prisma': plain, 'with nothing hidden': ours }
  if (isInvalid(plain.error) && drawn.isValid) return failed('invalid call drawn', outcomes)
  // Plain Prisma too may throw while it unpacks the result of a write.
  if (ours.error && ours.hasChanged && !(plain.error && plain.hasChanged)) {
    return failed('failed and wrote', outcomes)
  }
  // On MySQL, Prisma names a column wrongly if a write filters on a relation to its own table.
  if (plain.error?.code === 'P2022') return { verdict: 'not compared' }
  if (plain.error) {
    if (!ours.error && isOddInBranch(drawn)) return { verdict: 'odd in a branch not taken' }
    if (!ours.error) return failed('error lost', outcomes)
    return { verdict: isInvalid(plain.error) ? 'invalid for both' : 'fails for both' }
  }
  if (isOurs(ours.error)) {
    const isDocumented =
      drawn.features.has('sorts by a relation') && ours.error.message.includes('ordering by')
    if (isDocumented) return { verdict: 'refused', kind: 'sorts by a relation' }
    // Plain Prisma drops an inherited `where` or keeps it, depending on the other extensions.
    const inherits = odditiesIn(drawn.parts).some(({ kind }) => kind === 'inherited')
    if (inherits && /The argument \w+ is inherited/.test(ours.error.message)) {
      return { verdict: 'refused', kind: 'inherited argument' }
    }
    const untyped = untypedKinds(drawn)
    if (untyped.length === 0) return failed('valid call refused', outcomes)
    return { verdict: 'refused', kind: untyped.join(' + ') }
  }
  if (ours.error) return failed('error that is not ours', outcomes)
  if (outcomeText(plain) === outcomeText(ours)) return { verdict: 'same' }
  // Plain Prisma ignores the filter, or the `false`, of a `disconnect` on the side that holds the key, so it is no oracle.
  const isFiltered = /\b(parent|folder|tray): [^:]*disconnect: (?!true)/.test(callSource(drawn))
  return isFiltered ? { verdict: 'not compared' } : failed('differs from Prisma', outcomes)
}

/**
 * Whether some oddity stands in the `create` or `update` of an `upsert` or a `connectOrCreate`. As the
 * manual says, a checked write sends only the branch that it takes, so Prisma checks no value in the other.
 */
function isOddInBranch({ operation, parts }) {
  const branch = /(^upsert args|upsert|connectOrCreate)( \d+)? (create|update)\b/
  const spelt = (path) => [operation, ...path.filter((key) => key !== 'inner')].join(' ')
  return partsOf(parts).some(({ node, path }) => node instanceof Odd && branch.test(spelt(path)))
}

/** The kinds of oddity in a case that Prisma's types do not allow. */
function untypedKinds({ parts, client }) {
  const kinds = odditiesIn(parts).flatMap(({ kind, isTyped }) => (isTyped ? [] : kind))
  if (client.omit?.includes('posts')) kinds.push("relation in the client's omit")
  return [...new Set(kinds)].sort()
}
