import MagicString from 'magic-string'

/**
 * A Rolldown plugin that writes a chunk's functions as arrows, which minifiers can make shorter than
 * declarations. They keep their names, and move to the top since declarations are hoisted.
 */
export const arrows = {
  name: 'arrows',
  renderChunk(code) {
    const { body } = this.parse(code)
    const text = new MagicString(code)
    const top = body.find(({ type }) => type !== 'ImportDeclaration')?.start
    for (const node of body) {
      if (node.type !== 'FunctionDeclaration' || node.generator || needsFunction(node)) continue
      const { start, end, id } = node
      text.overwrite(start, id.end, `var ${id.name} = ${node.async ? 'async ' : ''}`)
      text.prependRight(node.body.start, '=> ').appendLeft(end, ';\n')
      if (start !== top) text.move(start, end, top)
    }
    return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) }
  },
}

function needsFunction(node) {
  if (node?.type === 'ThisExpression' || node?.name === 'arguments') return true
  return typeof node === 'object' && !!node && Object.values(node).some(needsFunction)
}
