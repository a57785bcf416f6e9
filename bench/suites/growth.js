import { equal, ok } from 'node:assert'
import { and, expr, readSchema, toWhere } from 'prisma-expressionify'
import { schemaFor } from '../../scripts/generate.js'
import { transformSource } from '../../transformer/transform-source.js'
import { figure, median, race } from '../measure.js'
import { helpers, times } from '../sources.js'

const User = readSchema(schemaFor('postgresql')).model('User')
const lacks = (n) => expr((u) => !u.name.includes(`word${n}`))
const clausesIn = (where) => JSON.stringify(where).split('contains').length - 1

function listOf(size) {
  const ids = times(size, (id) => id)
  return () => equal(toWhere(User, (u) => ids.includes(u.id)).id.in.length, size)
}

/** Each makes a job of a given size. */
const KINDS = {
  Clauses: [
    20,
    (size) => {
      const rule = and(...times(size, lacks))
      equal(clausesIn(toWhere(User, rule)), size)
      return () => toWhere(User, rule)
    },
  ],
  'List length': [300, listOf],
  'Long list length': [3000, listOf],
  'Helper depth': [
    10,
    (size) => {
      const rule = times(size, lacks).reduce((inner, own) => expr((u) => inner(u) && own(u)))
      equal(clausesIn(toWhere(User, rule)), size)
      return () => toWhere(User, rule)
    },
  ],
  'Helpers in a file': [
    20,
    (size) => {
      const source = helpers(size)
      return () => equal(transformSource(source, 'rules.ts').trees.length, size)
    },
  ],
}

/** The bytes that one run allocates. The young generation is large enough to hold them all. */
function allocated(job) {
  return median(
    times(9, () => {
      globalThis.gc()
      const before = process.memoryUsage().heapUsed
      job()
      return process.memoryUsage().heapUsed - before
    }),
  )
}

export default async function () {
  const figures = []
  for (const [kind, [size, make]] of Object.entries(KINDS)) {
    const [small, large] = [make(size), make(size * 10)]
    const result = await race({ small, large })
    const labels = {
      work: `${kind}: ${(size * 10).toLocaleString('en')}`,
      against: size.toLocaleString('en'),
    }
    const row = figure(result, 'large', 'small', labels)
    const memory = allocated(large) / allocated(small)
    ok(memory > 1)
    figures.push({ ...row, detail: `${row.detail}; ${memory.toFixed(1)} times the memory` })
  }
  return figures
}
