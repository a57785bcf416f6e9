import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { runOnServer, SERVERS } from './engines.js'

test.each(Object.keys(SERVERS))('a %s server that hangs up is an error', async (name) => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')

  const url = `${name}://nobody@127.0.0.1:${server.address().port}/none`
  await expect(runOnServer(name, 'SELECT 1', url)).rejects.toThrow(
    `Cannot reach the ${name} server in ${SERVERS[name].variable}`,
  )
})
