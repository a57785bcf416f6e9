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
}

/** `count` steps, each from the node before. */
const chain = (first, count, step) => times(count, (turn) => turn).reduce(step, first)
const one = (make) => anyOf(1, (add, field) => () => make(add, field))

/** Rules at one of the limits on the text. Each may be translated or refused. */
export const EXTREME = {
  'a list of decimals': () =>
    among(
      'score',
      times(62_000, (index) => ['decimal', `${index % 10}`]),
    ),
  'a sum behind a long chain of choices': () =>
    one((add, field) => {
      const [item, total] = [add(['item', field('reports')]), add(['total', add(0)])]
      const test = add(['get', item, 'active'])
      return add([
        'reduce',
        item,
        total,
        chain(total, 20_000, (last) => add(['if', test, total, last])),
      ])
    }),
  'many boundaries of a long calculation': () =>
    beside(1500, (add, field) => {
      const factor = add(1.001)
      const result = times(450, String).reduce((last) => add(['*', last, factor]), field('score'))
      return (turn) => add(['===', result, add(turn)])
    }),
  'a list of one number': () =>
    among(
      'age',
      times(490_000, () => 1),
    ),
  'a step that is repeated': () =>
    one((add, field) => add(['after', ...Array(490_000).fill(field('active'))])),
  'a long unknown name': () => one((_, field) => field('k'.repeat(990_000))),
  'many unknown names': () => anyOf(20_000, (_, field) => (turn) => field(`unknownField${turn}`)),
  'a deep path of long keys': () =>
    one((add, field) =>
      chain(field('settings'), 490, (last) => add(['get', last, 'k'.repeat(2000)])),
    ),
  'a deep path of relations': () =>
    one((add) => chain(0, 490, (last) => add(['get', last, 'manager']))),
  'a long chain of fallbacks': () =>
    one((add, field) => {
      const age = field('age')
      return add(['>', chain(age, 49_000, (last) => add(['??', last, age])), add(1)])
    }),
  'filters of filters': () =>
    one((add, field) => {
      const keep = (list) => add(['filter', add(['item', list]), field('active')])
      return add(['get', chain(field('reports'), 240, keep), 'length'])
    }),
}
