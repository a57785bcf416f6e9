import { fileURLToPath } from 'node:url'
import { execa } from 'execa'
import { expect, test } from 'vitest'

test('the type tests compile, and every expected error is one', { timeout: 300_000 }, async () => {
  const project = fileURLToPath(new URL('types', import.meta.url))
  const { stdout, exitCode } = await execa('tsc', ['-p', project], {
    preferLocal: true,
    reject: false,
  })
  expect({ stdout, exitCode }).toEqual({ stdout: '', exitCode: 0 })
})
