/** Gives a copy of some arguments in which each function has been through the transformer. */
export function transformerFor(product) {
  const compiled = new Map()

  function compile(source) {
    const text = `/** @expressionify */\nconst value = ${source}`
    const { code, diagnostics } = product.transformSource(text, 'case.js')
    if (diagnostics.length > 0) throw new Error(`${diagnostics[0].message}\n${text}`)
    return new Function(`${code}\nreturn value`)()
  }

  return function transformed(value) {
    if (typeof value === 'function') {
      if (!compiled.has(value)) compiled.set(value, compile(String(value)))
      return compiled.get(value)
    }
    if (typeof value !== 'object') return value
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, transformed(part)]))
  }
}
