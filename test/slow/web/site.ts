import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { execa } from 'execa'
import { chromium } from 'playwright-core'
import { preview } from 'vite'
import { root } from '../../../scripts/fresh.js'

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

export const buildSite = () => execa('npm', ['run', 'playground:build'], { cwd: root })

/** The built files and nothing else, below a sub-path, with no fallback page. */
export async function serveSite() {
  const server = await preview({
    configFile: false,
    root: join(root, 'playground/web'),
    base: '/some/folder/',
    appType: 'mpa',
    preview: { host: '127.0.0.1', port: 0 },
  })
  const received = []
  server.httpServer.prependListener('request', ({ url }) => received.push(url))
  return { url: server.resolvedUrls.local[0], received, close: () => server.close() }
}

export function launchChromium() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync)
  if (!executablePath) throw new Error('Put chromium on PATH. On Debian: apt-get install chromium')
  return chromium.launch({ executablePath, args: QUIET })
}
