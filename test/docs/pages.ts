import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { filesIn, root } from '../../scripts/fresh.js'

const FENCE = /^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm

export const pages = ['README.md', ...filesIn('docs')]
  .filter((path) => path.endsWith('.md'))
  .map((path) => {
    const text = readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n')
    const blocks = [...text.matchAll(FENCE)].map(({ 3: info, 4: code, index }) => ({
      page: path,
      line: text.slice(0, index).split('\n').length,
      info: info.trim(),
      code,
    }))
    return { path, blocks, prose: text.replace(FENCE, '') }
  })
