import { transform } from 'esbuild'
import { minify } from 'rolldown/utils'

/**
 * Rolldown plugins that make code quicker to parse, which is most of what `require` spends its time on.
 * Stack traces stay readable without the source map: no function is renamed, inlined or moved.
 */
export const compact = () => [shortenVariables, tighten]

const shortenVariables = {
  name: 'shorten-variables',
  renderChunk: (code, { fileName }) =>
    minify(fileName, code, {
      compress: false,
      mangle: { keepNames: true, toplevel: true },
      sourcemap: true,
    }),
}

const tighten = {
  name: 'tighten',
  renderChunk: (code) =>
    transform(code, {
      minifyWhitespace: true,
      // Node prints the whole line at which an uncaught error was thrown.
      lineLimit: 100,
      // One character beyond ASCII makes Node decode the whole file the slow way.
      charset: 'ascii',
      // V8 loads Unicode's tables to parse a literal such as /\p{L}/u. `new RegExp` waits until it runs.
      supported: { 'regexp-unicode-property-escapes': false },
      sourcemap: true,
    }),
}
