import { equal } from 'node:assert'
import { readSchema, toWhere } from 'prisma-expressionify'
import { schemaFor } from '../../scripts/generate.js'
import { LIBRARY_RULES } from '../library-rules.js'
import { duration, figure, isChosen, onEach, race } from '../measure.js'
import { inputsOf, RULES } from '../rules.js'

const BATCH = 1000
const schema = readSchema(schemaFor('sqlite'))
const MODELS = { user: schema.model('User'), post: schema.model('Post') }

async function whereFigure(each) {
  const { name, model, rule } = each
  const inputs = inputsOf(each)
  const task = onEach(inputs, (input) => toWhere(MODELS[model], rule(input)))
  const result = await race({ task }, { rounds: 9, time: 10, warmup: 5 })
  return { work: name, detail: duration(result.fastest('task') / inputs.length) }
}

/** @expressionify */
function tagged(u, min) {
  return u.age >= min && u.posts.some((p) => p.published)
}

function untagged(u, min) {
  return u.age >= min && u.posts.some((p) => p.published)
}

async function memoryFigure() {
  const rows = Array.from({ length: BATCH }, (_, age) => ({ age, posts: [{ published: true }] }))
  let min = 0
  const check = (kept) => {
    equal(kept.length, BATCH - min)
    min ^= 1
  }
  // Two loops, so that each call site sees one function.
  const result = await race({
    tagged: () => check(rows.filter((u) => tagged(u, min))),
    untagged: () => check(rows.filter((u) => untagged(u, min))),
  })
  const labels = { work: 'A tagged helper in memory', against: 'the untagged function' }
  return figure(result, 'tagged', 'untagged', { ...labels, target: 1, per: BATCH })
}

export default async function () {
  const figures = []
  for (const each of [...RULES, ...LIBRARY_RULES]) {
    if (isChosen(each.name)) figures.push(await whereFigure(each))
  }
  return [...figures, await memoryFigure()]
}
