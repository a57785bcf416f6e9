import { chooser } from './draw/choices.js'
import { drawCase } from './draw/case.js'

const sourceOf = ({ client, grouping, calls, declarations }) =>
  JSON.stringify([
    client,
    grouping,
    declarations,
    calls.map(({ args, fluent }) => [args, fluent?.args]),
  ])

const nodesOf = (tree) => tree.flatMap((node) => [node, ...nodesOf(node.below)])

/** A simpler case with the same fault, found by making one choice after another the plainest. */
export async function shrink(trial, setting, failure) {
  const { state } = failure
  const tried = new Set([sourceOf(failure.drawn)])
  let best = failure
  await trial.fill(state.data)

  for (let at = 0; at < nodesOf(best.tree).length; at++) {
    const tree = structuredClone(best.tree)
    const node = nodesOf(tree)[at]
    if (node.index === 0) continue
    Object.assign(node, { index: 0, below: [] })
    const drawn = drawCase(
      chooser(() => 0, tree),
      { ...setting, rows: state.rows },
    )
    if (tried.has(sourceOf(drawn))) continue
    tried.add(sourceOf(drawn))

    await trial.restore()
    const outcome = await trial.check(drawn)
    if (outcome.fault === failure.fault) best = { ...best, ...outcome, drawn, tree }
  }
  return best
}
