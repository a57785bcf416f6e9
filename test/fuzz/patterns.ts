// Regular expressions, and the other ways to take text apart, as source text.

const quote = JSON.stringify

const LETTERS = [...'aabbcAe5 _%é', '\\.', '\\\\', '\\$', '\\n', '\\u0061', '(?:😀)', 'ſ', 'k']
const CLASSES = String.raw`. . \d \D \s \S \w \W [ab] [^a] [a-z] [^a-z] [\s\S] [^] [] [\]^-] [^\s.] [*?[] [À-ÿ]`
const COUNTS = ['*', '+', '?', '+', '{2}', '{1,2}', '{2,}', '{0,3}', '*?', '+?']
const FLAGS = ['', '', '', '', 'i', 'u', 's', 'm', 'iu', 'g', 'y', 'ms']

function sequence(g, flags, depth) {
  const part = () => {
    const atom = g.run(
      () => g.pick(LETTERS),
      () => g.pick(CLASSES.split(' ')),
      () => g.pick(CLASSES.split(' ')),
      depth > 0 && (() => `(${g.pick(['', '?:'])}${alternatives(g, flags, depth - 1)})`),
      flags.includes('u') && (() => g.pick(['\\p{L}', '\\P{Lu}', '[😀-😎]'])),
    )
    const edges = flags.includes('u') ? ['^', '$'] : ['\\b', '\\B', '^', '$']
    return (g.below(10) < 9 ? '' : g.pick(edges)) + atom + (g.below(2) ? g.pick(COUNTS) : '')
  }
  return Array.from({ length: 1 + g.below(3) }, part).join('')
}

function alternatives(g, flags, depth) {
  const first = sequence(g, flags, depth)
  return g.below(4) < 3 ? first : `${first}|${g.below(5) < 4 ? sequence(g, flags, depth) : ''}`
}

/** A whole text as runs of classes, which SQLite takes off one by one if no two neighbours overlap. */
function runs(g) {
  const run = () =>
    g.pick(['a', 'b', '[a-z]', '[A-Z]', '\\w', ' ', '\\d', '.']) + g.pick(['+', '*', '{2,}', ''])
  return `^${Array.from({ length: 2 + g.below(3) }, run).join('')}$`
}

export function pattern(g) {
  const flags = g.pick(FLAGS)
  if (g.below(6) === 5) return `/${runs(g)}/${flags}`
  const start = g.run(
    () => '^',
    () => '(?:)',
    () => '^',
    () => `^(?${g.pick(['=', '!'])}${g.pick(['.*', ''])}${sequence(g, flags, 0)})`,
  )
  return `/${start.replace('(?:)', '')}${alternatives(g, flags, 2)}${g.pick(['$', ''])}/${flags}`
}

export function patternTest(g, text) {
  const regexp = pattern(g)
  const stateless = regexp.replace(/y$/, '')
  return g.pick([
    `${regexp}.test(${text})`,
    `${regexp}.test(${text})`,
    `${text}?.match(${stateless})`,
    `${regexp}.exec(${text}) !== null`,
  ])
}

const RUNS = ['/\\s+/g', '/[a_]/g', '/\\W+/g', '/[^a-z]/giu']

const separator = (g) =>
  g.pick(["' '", "'a'", "'.'", "'_'", "'b'", "'ab'", "'\\\\'", '/ /', "'ll'", ...RUNS])

/** Text made by `split` or `replace`. */
export function piece(g, text) {
  const pieces = `${text}?.split(${separator(g)})`
  const replacement = () => quote(g.pick(['', 'b', 'aa', '$&$&', '$$', '\\1', ' ']))
  return g.pick([
    `${pieces}[${g.below(3)}]`,
    `${pieces}.${g.pick(['pop()', 'shift()', 'at(-2)', 'at(1)', 'slice(1)[0]'])}`,
    `${pieces}.${g.pick(['', 'slice(1).'])}join(${g.pick(["''", "' '", "'a'"])})`,
    `${text}?.split(${g.pick(["' '", "'a'", ...RUNS])}).filter(Boolean)${g.pick(['[0]', '.at(-1)', '.join()'])}`,
    `((parts) => parts?.[parts.length - 1])(${pieces})`,
    `(([, second = 'a']) => second)(${pieces} ?? [])`,
    `${text}?.${g.pick(['replace', 'replaceAll'])}(${separator(g).replace('/ /', '/ /g')}, ${replacement()})`,
    `${text}?.replace(${g.pick(['/\\D/gu', '/a/', '/a/g', '/^a/', '/b$/g', '/\\./g', '/(a) /'])}, ${replacement()})`,
  ])
}

/** The tests of pieces that a plain `where` can state. */
export function pieceTest(g, column, word) {
  const pieces = `${column}?.split(${g.pick(["' '", "'.'", "'\\\\'"])})`
  return g.pick([
    `${pieces}[0] === ${word}`,
    `${pieces}.pop() !== ${word}`,
    `['a', ${word}].includes(${pieces}.at(-1))`,
    `${pieces}.includes(${word})`,
    `${pieces}.length > 1`,
  ])
}
