const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** A rule on users that holds if any of `count` tests does. `add` gives a node's number. */
function anyOf(count, prepare) {
  const nodes = [['row']]
  const add = (node) => nodes.push(node) - 1
  const test = prepare(add, (name) => add(['get', 0, name]))
  times(count, test).reduce((rest, each) => add(['||', rest, each]))
  return JSON.stringify({ version: 1, nodes })
}

const pairs = (count, read) =>
  anyOf(count, (add, field) => {
    const [age, text] = [field('age'), read(add, field)]
    return (turn) =>
      add(['&&', add(['===', age, add(turn)]), add(['===', text, add(`name ${turn}`)])])
  })

/** Many tests, each of `id` and of something that they all share. */
const beside = (count, prepare) =>
  anyOf(count, (add, field) => {
    const [id, test] = [field('id'), prepare(add, field)]
    return (turn) => add(['&&', add(['===', id, add(turn)]), test(turn)])
  })

const among = (name, values) =>
  anyOf(1, (add, field) => () => add(['among', field(name), add(['list', ...values])]))

/** Large rules that people write. They must be translated. */
export const HONEST = {
  '100,000 numbers': () =>
    among(
      'id',
      times(100_000, (index) => index * 7),
    ),
  '100,000 texts': () =>
    among(
      'nick',
      times(100_000, (index) => `n${index}`),
    ),
  '100,000 texts in lower case': () =>
    anyOf(
      1,
      (add, field) => () =>
        add([
          'among',
          add(['call', field('email'), 'toLowerCase']),
          add(['list', ...times(100_000, (index) => `n${index}`)]),
        ]),
    ),
  '3,000 pairs': () => pairs(3000, (_, field) => field('name')),
  '3,000 pairs through a relation': () =>
    pairs(3000, (add, field) => add(['get?', field('profile'), 'bio'])),
  '3,000 ranges of a computed number': () =>
    beside(3000, (add, field) => {
      const doubled = add(['*', field('age'), add(2)])
      return (turn) => add(['>', doubled, add(turn)])
    }),
  '3,000 words': () =>
    anyOf(3000, (add, field) => {
      const name = add(['call', field('name'), 'toLowerCase'])
      return (turn) => add(['call', name, 'includes', add(`word ${turn}`)])
    }),
}

/** Small texts that stand for a great deal. */
export const HOSTILE = {
  'one list from many nodes': () =>
    beside(1500, (add, field) => {
      const [age, list] = [field('age'), add(['list', ...times(6000, (index) => index)])]
      return () => add(['among', age, list])
    }),
  'one test of a list in many places': () =>
    beside(5000, (add, field) => {
      const test = add(['among', field('age'), add(['list', ...times(100_000, (index) => index)])])
      return () => test
    }),
  'one text in many places': () =>
    beside(5000, (add, field) => {
      const test = add(['===', field('name'), add('k'.repeat(500_000))])
      return () => test
    }),
  'many boundaries of a long calculation': () =>
    beside(1500, (add, field) => {
      const factor = add(1.001)
      const result = times(450, String).reduce((last) => add(['*', last, factor]), field('score'))
      return (turn) => add(['===', result, add(turn)])
    }),
}
