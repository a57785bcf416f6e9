import { Odd, partsOf, replaced } from './draw/tree.js'
import { errorText, judge } from './judge.js'

/** Without these the database may choose among rows, which would be another reason to differ. */
const KEPT = ['orderBy']

function simplerCases(drawn) {
  const { client, parts, transaction } = drawn
  const without = (option) => ({ ...drawn, client: { ...client, [option]: undefined } })
  const simplerParts = partsOf(parts).flatMap(({ path, node }) => {
    const isRemovable = path.length > 1 && path.at(-1) !== 'inner'
    return [
      isRemovable && !path.some((key) => KEPT.includes(key)) && replaced(parts, path, undefined),
      node instanceof Odd && node.inner && replaced(parts, path, node.inner),
    ]
  })
  return [
    ...(transaction ? [{ ...drawn, transaction: undefined }] : []),
    ...['strict', 'sql', 'omit', 'hook', 'label'].filter((option) => client[option]).map(without),
    ...simplerParts.filter(Boolean).map((simpler) => ({ ...drawn, parts: simpler })),
  ]
}

/** With its errors, or leaving out a required argument would turn one lost error into another. */
function symptomOf({ fault, outcomes = {} }) {
  const errors = Object.values(outcomes).map(({ error }) => error && errorText(error))
  return [fault, ...errors].join()
}

/** A simpler case with the same fault, found by leaving out one part after another. */
export async function shrink(trial, failure) {
  for (const drawn of simplerCases(failure.drawn)) {
    const verdict = await judge(trial, drawn)
    if (symptomOf(verdict) === symptomOf(failure)) return shrink(trial, { ...verdict, drawn })
  }
  return failure
}
