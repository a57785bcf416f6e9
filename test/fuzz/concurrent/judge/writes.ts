// Compares the journal with what the calls reported.
import { callsOf } from '../draw/case.js'
import { changed, isEligible, isSameRow, isVisible, isWritable, possibleRows } from './rows.js'

const fault = (name, call, line) => ({ fault: name, call, line })

/** A call's writes must last if it succeeded, and so did each transaction around it. */
const mustLast = (outcome) =>
  [outcome, ...outcome.within].every(({ status }) => status === 'resolved')

const effectFor = (call, { model, kind }) =>
  call.effects.find((effect) => effect.model === model && effect.kind === kind)

export function judgeWrites({ drawn, outcomes, journal }) {
  const lasting = outcomes.filter((outcome) => outcome.step.kind === 'call' && mustLast(outcome))
  const calls = callsOf(drawn)
  const written = journal
    .filter(({ after }) => after)
    .map((line) => ({ line, call: calls.find(({ stamp }) => stamp === line.after.stamp) }))
  const deleted = journal.filter(({ after }) => !after)

  const judgeWith = (deletes) => {
    const all = [...written, ...deletes]
    const linesOf = ({ step }) => all.filter(({ call }) => call === step).map(({ line }) => line)
    return [
      ...all.map(({ call, line }) => judgeLine(call, line, lasting)),
      ...lasting.map((outcome) => judgeReport(drawn, outcome, linesOf(outcome))),
    ].filter(Boolean)
  }
  // A deleted row bears no stamp, so it is put down to whichever call explains the most. Where two
  // claim one row, the plain call gets it, since Prisma counts what its DELETE removed.
  const plainFirst = calls.toSorted((one, other) => !one.isPlain - !other.isPlain)
  const verdicts = attributions(deleted, plainFirst).map(judgeWith)
  return verdicts.reduce((best, faults) => (faults.length < best.length ? faults : best))[0]
}

function attributions([line, ...rest], calls) {
  if (!line) return [[]]
  const aimsAtRow = (effect) => effect && (effect.id ?? line.before.id) === line.before.id
  const deleting = calls.filter((call) => aimsAtRow(effectFor(call, line)))
  const candidates = deleting.length > 0 ? deleting : [undefined]
  return attributions(rest, calls).flatMap((others) =>
    candidates.map((call) => [{ line, call }, ...others]),
  )
}

function judgeLine(call, line, lasting) {
  const { model, before, after } = line
  const effect = call && effectFor(call, line)
  if (!effect) return fault('a write that no call asked for', call, line)
  if (!lasting.some(({ step }) => step === call))
    return fault('a rejected write is stored', call, line)
  const passesBefore = !before || (isVisible(call, before) && isWritable(call, before))
  if (!passesBefore || (after && !isWritable(call, after)))
    return fault('a write breaks a rule', call, line)
  if (before && !effect.matches(before))
    return fault('a row is written that fails the filter', call, line)
  if (after && !isSameRow(model, after, effect.row ?? changed(effect, before)))
    return fault('a wrong value is written', call, line)
}

function judgeReport(drawn, { step: call, value, within }, lines) {
  const { model, kind } = call.effects[0]
  if (kind === 'read') return undefined
  const own = lines.filter((line) => line.model === model)
  const returned = value?.count === undefined ? [value].flat() : undefined
  const count = returned?.length ?? value.count
  if (own.length < count) return fault('a reported write is not stored', call)
  if (own.length > count) return fault('more rows are written than reported', call)
  // On MySQL a transaction of the user's sees a row as it first did, also in the result of a delete.
  const seesOldRows = drawn.provider === 'mysql' && within.length > 0
  const statesOf = ({ before, after }) =>
    after ? [after] : seesOldRows ? possibleRows(drawn, call, model).get(before.id) : [before]
  const isReturned = (line) =>
    returned.some((row) => statesOf(line).some((state) => state && isSameRow(model, row, state)))
  if (returned && !own.every(isReturned))
    return fault('a result is not the row that was written', call)
  if (call.operation === 'upsert') return undefined

  for (const effect of call.effects.filter((each) => each.kind !== 'read')) {
    const ids = lines
      .filter((line) => effectFor(call, line) === effect)
      .map(({ before, after }) => (before ?? after).id)
    if (new Set(ids).size < ids.length || ids.length > effect.limit)
      return fault('too many rows are written', call)
    if (!isComplete(drawn, call, effect, ids)) return fault('a matching row is passed over', call)
  }
}

/** A row that matches whatever the other calls do must be written, as far as `limit` allows. */
function isComplete(drawn, call, effect, ids) {
  if (effect.row || effect.id) return ids.length === 1
  const matches = (row) => row && isEligible(call, effect, row)
  const candidates = [...possibleRows(drawn, call, effect.model)].filter(([, states]) =>
    states.some(matches),
  )
  const certain = candidates.filter(([, states]) => states.every(matches))
  if (certain.every(([id]) => ids.includes(id))) return true
  // A row that stops matching while the write waits for it has used up its place in the limit.
  const uncertain = candidates.filter((each) => !certain.includes(each) && !ids.includes(each[0]))
  return ids.length + uncertain.length >= effect.limit
}
