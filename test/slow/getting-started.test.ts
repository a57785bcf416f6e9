import { expect, onTestFinished, test } from 'vitest'
import { pages } from '../docs/pages.js'
import { createFolder, packedTarball } from '../support/project.js'

test('the first-query page works word for word in an empty folder', async () => {
  const folder = createFolder()
  onTestFinished(folder.remove)
  const tarball = await packedTarball()
  const env = { npm_config_prefer_offline: 'true' }

  let printed
  const { blocks } = pages.find(({ path }) => path === 'docs/getting-started.md')
  for (const { info, code } of blocks.slice(0, -1)) {
    if (info !== 'sh') {
      folder.write({ [/^\/\/ (\S+)/.exec(code)[1]]: code })
      continue
    }
    for (const line of code.trim().split('\n')) {
      const words = line
        .split(' ')
        .map((word) => (word === 'prisma-expressionify' ? tarball : word))
      printed = (await folder.run(words[0], words.slice(1), { env })).stdout
    }
  }
  expect(printed).toBe(blocks.at(-1).code.trim())
})
