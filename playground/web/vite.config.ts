import { fileURLToPath } from 'node:url'
import { defineConfig, type Plugin } from 'vite'

/** Prisma's edge client imports its query compiler as `….wasm?module`, a compiled module. */
function wasmModules(): Plugin {
  return {
    name: 'wasm-modules',
    enforce: 'pre',
    load(id) {
      if (!id.endsWith('.wasm?module')) return undefined
      return `import url from ${JSON.stringify(id.replace(/module$/, 'url'))}
        export default await WebAssembly.compile(await (await fetch(url)).arrayBuffer())`
    },
  }
}

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  base: './',
  worker: { format: 'es', plugins: () => [wasmModules()] },
  // The dependencies warn of their own eval and of Node modules that they do not use here.
  logLevel: 'error',
  build: {
    // The Content-Security-Policy allows no data: URL.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
  },
  preview: { host: '127.0.0.1' },
})
