// `node --import prisma-expressionify/register app.ts`, alone or beside tsx in either order.
import Module from 'node:module'
import { hookRequire, loadSync } from './node-hooks.js'

const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)
const { registerHooks } = Module as { registerHooks?: (hooks: { load: typeof loadSync }) => void }

hookRequire()
// Earlier releases of `registerHooks` fail beside another tool's asynchronous hooks.
if (registerHooks && (major > 24 || (major === 24 && minor >= 12)))
  registerHooks({ load: loadSync })
else Module.register('./node-hooks.js', import.meta.url)
