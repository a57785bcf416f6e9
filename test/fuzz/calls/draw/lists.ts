import { LARGE_TABLE } from './data.js'

/** How many values Prisma binds in one statement. */
const BIND_LIMITS = { sqlite: 999, postgresql: 32_766, mysql: 65_535 }

/**
 * `length` numbers that hold `from` to `to`. Those stand at both ends, so a list that is split has
 * some of them in each part. The rest are the serial of no row.
 */
export function numbers(length, from, to) {
  const hits = Array.from({ length: Math.min(length, to - from + 1) }, (_, at) => from + at)
  const misses = Array.from({ length: length - hits.length }, (_, at) => 100_001 + 2 * at)
  const half = Math.floor(hits.length / 2)
  return [...hits.slice(0, half), ...misses, ...hits.slice(half)]
}

function declare(scene, length) {
  const { g, large, declarations, features } = scene
  const spans = large
    ? [
        [1, 550],
        [1, 600],
        [300, LARGE_TABLE],
        [3, 6],
      ]
    : [
        [1, 4],
        [3, 8],
        [2, 6],
      ]
  const name = `list${declarations.length}`
  declarations.push(`const ${name} = numbers(${length}, ${g.pick(spans).join(', ')})`)
  features.add('long list')
  return name
}

/** The name of a list for a predicate: half of the bind limit, close to it, or past it. */
export function longList(scene) {
  const limit = BIND_LIMITS[scene.schema.provider]
  const shares = [0.6, 0.6, 0.6, 0.6, 0.5, 0.5, 0.9, 0.9, 1.2].map((share) =>
    Math.round(limit * share),
  )
  const close = [-600, -300, -60, -50, -3, 0, 1].map((offset) => limit + offset)
  return declare(scene, scene.g.pick([...shares, ...close]))
}

/** The length of a list that Prisma gets as it is. A case has one, so alone it is never split. */
export function takePlainList(scene) {
  scene.hasPlainList = true
  scene.features.add('long list')
  return Math.round(BIND_LIMITS[scene.schema.provider] * 0.55)
}

export const plainList = (scene) => declare(scene, takePlainList(scene))
