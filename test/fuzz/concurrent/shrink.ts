import { stepsIn } from './draw/case.js'

/** With a step less the statements meet in another order, so several orders are tried. */
const SCHEDULES_TRIED = 6

const without = (items, at) => items.toSpliced(at, 1)

/** Each list that is one item shorter, or has one item made simpler. */
const simplerLists = (items, simpler) =>
  items.flatMap((item, at) => [
    ...(items.length > 1 ? [without(items, at)] : []),
    ...simpler(item).map((other) => items.with(at, other)),
  ])

function simplerSteps(step) {
  if (step.step)
    return [step.step, ...simplerSteps(step.step).map((inner) => ({ ...step, step: inner }))]
  if (!step.steps) return []
  return [
    ...step.steps.filter(({ kind }) => kind === 'call'),
    ...(step.isolationLevel ? [{ ...step, isolationLevel: undefined }] : []),
    ...simplerLists(step.steps, simplerSteps).map((steps) => ({ ...step, steps })),
  ]
}

const simplerActors = (actor) => simplerSteps(actor.step).map((step) => ({ ...actor, step }))

/** A case of plain calls alone could show a fault that is Prisma's. */
const involvesPackage = (actors) =>
  actors
    .flatMap(({ step }) => stepsIn(step))
    .some(({ kind, isPlain }) => kind === 'call' && !isPlain)

/** A run with fewer steps and the same fault. `check` gives the first run of a case that fails. */
export async function shrink(check, run) {
  for (const actors of simplerLists(run.drawn.actors, simplerActors).filter(involvesPackage)) {
    const tries = actors.length > 1 && !run.failure ? SCHEDULES_TRIED : 1
    for (let offset = 0; offset < tries; offset++) {
      const schedule = run.drawn.schedule + offset
      const failureKind = run.failure?.kind
      const simpler = await check({ ...run.drawn, actors, schedule, failureKind })
      if (simpler.fault === run.fault) return shrink(check, simpler)
    }
  }
  return run
}
