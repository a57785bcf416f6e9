import { generate } from '../../scripts/generate.js'
import { runOnServer, SERVERS } from './engines.js'

export default async function setup() {
  await generate()
  for (const [name, { variable }] of Object.entries(SERVERS)) {
    if (process.env[variable]) await runOnServer(name, 'SELECT 1')
  }
}
