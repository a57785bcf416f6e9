import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { build, preview } from 'vite'
import { root, unlessFresh } from './fresh.js'

// Usage: node scripts/web.js [--serve] [--port 4173]
const { values } = parseArgs({ options: { serve: { type: 'boolean' }, port: { type: 'string' } } })
const configFile = join(root, 'playground/web/vite.config.ts')

const OWN = ['index.html', 'vite.config.ts', 'src', 'examples', 'public', 'generated']
const job = {
  name: 'web',
  inputs: [
    ...OWN.map((path) => `playground/web/${path}`),
    'runtime',
    'transformer',
    'prisma',
    'package-lock.json',
  ],
  outputs: ['playground/web/dist/index.html'],
}
await unlessFresh(job, () => {
  console.error('Building the web playground...')
  return build({ configFile })
})

if (values.serve) {
  const server = await preview({ configFile, preview: { port: Number(values.port ?? 4173) } })
  console.log(`The playground is at ${server.resolvedUrls.local[0]}`)
} else {
  console.log('The site is in playground/web/dist.')
}
