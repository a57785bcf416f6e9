import { transform } from 'esbuild'
import MagicString from 'magic-string'
import { minify } from 'rolldown/utils'

/**
 * Rolldown plugins that make code quicker to parse, which is most of what loading spends its time on.
 * Stack traces stay readable without the source map: no function is renamed.
 */
export const compact = () => [shortenVariables, deferPatterns, tighten]

const shortenVariables = {
  name: 'shorten-variables',
  renderChunk: (code, { fileName }) =>
    minify(fileName, code, {
      compress: { keepNames: { function: true, class: true } },
      mangle: { keepNames: true, toplevel: true },
      sourcemap: true,
    }),
}

/** V8 loads Unicode's tables to parse a literal such as /\p{L}/u. `new RegExp` waits until it runs. */
const deferPatterns = {
  name: 'defer-patterns',
  renderChunk(code) {
    const text = new MagicString(code)
    const visit = (node) => {
      const { pattern = '', flags } = node?.regex ?? {}
      if (/\\p\{/i.test(pattern)) {
        text.update(node.start, node.end, `(new RegExp(${JSON.stringify(pattern)}, '${flags}'))`)
      } else if (typeof node === 'object') Object.values(node ?? {}).forEach(visit)
    }
    visit(this.parse(code))
    return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) }
  },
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
      sourcemap: true,
    }),
}
