import { install } from './install.js'

// Usage: node scripts/setup.js [generate] [build] [web-client]. Each step is skipped when it is up to date.
const STEPS = {
  generate: async () => (await import('./generate.js')).generate(),
  build: async () => (await import('./build.js')).build(),
  'web-client': async () => (await import('./web-client.js')).generateWebClient(),
}

const names = process.argv.slice(2)
const unknown = names.find((name) => !Object.hasOwn(STEPS, name))
if (unknown) {
  console.error(`Unknown step ${unknown}. The steps are ${Object.keys(STEPS).join(', ')}.`)
  process.exit(2)
}

install()
await Promise.all(names.map((name) => STEPS[name]()))
