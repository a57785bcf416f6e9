// `node --import prisma-expressionify/register app.ts`, alone or beside tsx in either order.
// Bun and Deno take the same module as a preload.
import Module from 'node:module'
import { hookBun, type Bun } from './bun.js'
import { loadInDeno } from './deno.js'
import { hookRequire, loadSync } from './node-hooks.js'

const { registerHooks } = Module as { registerHooks?: (hooks: { load: typeof loadSync }) => void }
const { Bun: bun } = globalThis as { Bun?: Bun }

function hookDeno(): void {
  if (registerHooks) return registerHooks({ load: loadInDeno })
  throw new Error(
    `Deno ${process.versions.deno} has no module hooks, which prisma-expressionify/register needs. Run \`deno upgrade\`.`,
  )
}

function hookNode(): void {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)
  hookRequire()
  // Earlier releases of `registerHooks` fail beside another tool's asynchronous hooks.
  if (registerHooks && (major > 24 || (major === 24 && minor >= 12)))
    registerHooks({ load: loadSync })
  else Module.register('./node-hooks.js', import.meta.url)
}

if (bun) hookBun(bun)
else if (process.versions.deno) hookDeno()
else hookNode()
