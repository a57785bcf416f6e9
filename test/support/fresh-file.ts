import { afterAll, vi } from 'vitest'

// The quick tests' files share a process, so each must leave the zone and the clock as it found them.
const zone = process.env.TZ

afterAll(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
  if (zone === undefined) delete process.env.TZ
  else process.env.TZ = zone
})
