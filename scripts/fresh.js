import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { lock } from 'proper-lockfile'

export const root = fileURLToPath(new URL('..', import.meta.url))
export const cache = join(root, 'node_modules/.cache/expressionify')

/** The files at or below a path, relative to the repository. */
export function filesIn(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path]
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesIn(`${path}/${name}`))
}

/** Runs `make` unless its outputs exist and came from these inputs. One process makes at a time. */
export async function unlessFresh({ name, inputs, outputs }, make) {
  const stamp = join(cache, `${name}.stamp`)
  const isFresh = (digest) =>
    outputs.every((path) => existsSync(join(root, path))) &&
    existsSync(stamp) &&
    readFileSync(stamp, 'utf8') === digest
  if (isFresh(digestOf(inputs))) return

  mkdirSync(cache, { recursive: true })
  const release = await lock(stamp, {
    realpath: false,
    stale: 60_000,
    retries: { retries: 3000, factor: 1, minTimeout: 200 },
  })
  try {
    const digest = digestOf(inputs)
    if (isFresh(digest)) return
    writeFileSync(stamp, '')
    await make()
    writeFileSync(stamp, digest)
  } finally {
    await release()
  }
}

function digestOf(inputs) {
  const hash = createHash('sha256')
  for (const file of inputs.flatMap(filesIn)) {
    hash.update(file).update(readFileSync(join(root, file)))
  }
  return hash.digest('hex')
}
