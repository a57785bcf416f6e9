// Stored rules that are as costly as their text allows. One small expression is drawn and then
// repeated, so that thousands of nodes use one long constant, or the result of the turn before.

/** A source of whole numbers below a bound. */
function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1)
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0
    let bits = Math.imul(state ^ (state >>> 15), state | 1)
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61)
    return ((bits ^ (bits >>> 14)) >>> 0) % bound
  }
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const day = (number) => new Date(Date.UTC(2000, 0, 1 + number)).toJSON()

const MODELS = {
  User: {
    number: ['id', 'age', 'score'],
    text: ['name', 'nick', 'email', 'role'],
    date: ['createdAt', 'deletedAt'],
    test: ['active', 'verified'],
    json: ['settings'],
    one: [['manager', 'User']],
    many: [
      ['reports', 'User'],
      ['orders', 'Order'],
    ],
  },
  Order: {
    number: ['customerId'],
    text: ['status'],
    date: ['placedAt', 'shippedAt'],
    bigint: ['id'],
    decimal: ['total'],
    one: [['customer', 'User']],
  },
}

/** A constant that differs on each turn. */
const SMALL = {
  number: (turn) => turn + 2,
  text: (turn) => `k${turn}`,
  date: (turn) => ['date', day(turn * 200)],
  bigint: (turn) => ['bigint', `${turn + 2}`],
  decimal: (turn) => ['decimal', `${turn}.5`],
  test: (turn) => turn % 2 === 0,
  json: () => null,
}

/** A constant that every turn shares. */
const LARGE = {
  number: (_, pick) => pick([1e308, 5e-324, ['number', 'Infinity'], 0]),
  text: (size, pick) => pick(['k', 'é', '%', '1', '"', 'ab ']).repeat(pick([60, 500, size, size])),
  bigint: (size) => ['bigint', '7'.repeat(Math.min(size, 1000))],
  decimal: (size) => ['decimal', `1.${'7'.repeat(Math.min(size, 1000))}`],
  numbers: (size) => ['list', ...times(size, (index) => index)],
  texts: (size, pick) =>
    pick([true, true, false])
      ? ['list', ...times(size, (index) => `k${index.toString(36)}`)]
      : ['list', ...times(10, (index) => 'k'.repeat(size >> 1) + index)],
  bigints: (size) => ['list', ...times(size >> 2, SMALL.bigint)],
  key: (size) => 'k'.repeat(size),
}

const PATTERNS = [
  '^k|b$',
  '^(k+)+$',
  '(a|b)*a[ab]{12}$',
  '^[\\w.]{1,900}@\\S+$',
  '(a|b|c|d)(e|f|g|h|i)(j|k|l|m|n)',
  `(a|b|c|d)(e|f|g|h|i)${'k'.repeat(1900)}`,
  times(600, (index) => index.toString(36)).join('|'),
]
/** Keeps the drawing itself short. */
const MAX_CALLS = 200_000
const ORDERS = ['===', '!==', '<', '>=', '==']

/** The nodes of a rule. `shrink` divides its number of turns, for one that is past a limit. */
function nodesOf(seed, shrink) {
  const nodes = [['row']]
  const numbers = new Map()
  let calls = 0
  const add = (node) => nodes.push(node) - 1
  const shared = (node) => {
    calls++
    const key = JSON.stringify(node)
    if (!numbers.has(key)) numbers.set(key, add(node))
    return numbers.get(key)
  }

  let below = randomFrom(seed)
  const pick = (items) => items[below(items.length)]
  const size = pick([30, 1000, 20_000, 100_000])
  const root = { node: 0, model: pick(['User', 'User', 'Order']) }
  const op = below(3) ? (...node) => shared(node) : (...node) => add(node)
  const large = {}
  let earlier = {}
  let turn = 0

  const largeOf = (type) => {
    const draw = randomFrom(seed + type.length)
    const value = () => LARGE[type](size, (items) => items[draw(items.length)])
    return (large[type] ??=
      type === 'key' ? add(['get?', shared(['get', 0, 'settings']), value()]) : add(value()))
  }

  function column(type, rows) {
    let { node, model } = pick(rows)
    for (let hops = pick([0, 0, 0, 0, 1, 2, 40]); hops > 0 || !MODELS[model][type]; hops--) {
      if (model === 'User' && !MODELS.User[type]) return shared(SMALL[type](turn))
      const [name, target] = pick(MODELS[model].one)
      node = shared([pick(['get', 'get?', 'get?']), node, name])
      model = target
    }
    return shared(['get?', node, pick(MODELS[model][type])])
  }

  function leaf(type, rows) {
    const kind = below(8)
    // Drawn on every turn, so that all turns make the same choices.
    const field = column(type, rows)
    if (kind < 3) return earlier[type] ?? field
    if (kind === 3 && LARGE[type]) return largeOf(type)
    return kind === 4 ? shared(SMALL[type](turn)) : field
  }

  function draw(type, depth, rows) {
    if (depth <= 0) return leaf(type, rows)
    const any = (its) => draw(its, depth - 1 - below(2), rows)
    const fixed = (its) => (LARGE[its] && !below(3) ? largeOf(its) : shared(SMALL[its](turn)))
    const either = (its) => (below(3) ? fixed(its) : any(its))
    const compare = (its) => op(pick(ORDERS), any(its), either(its))
    const loop = (name, result) => {
      const [field, model] = pick(MODELS.User.many)
      const owner = root.model === 'User' ? 0 : shared(['get', 0, 'customer'])
      const item = add([
        'item',
        shared(['get', rows.at(-1).model === 'User' ? rows.at(-1).node : owner, field]),
      ])
      const body = draw(result, depth - 1, [...rows, { node: item, model }])
      if (name !== 'reduce') return add([name, item, body])
      const total = add(['total', shared(0)])
      return add([name, item, total, add(['+', total, body])])
    }
    const over = (list, name, body) => {
      const item = add(['item', list])
      return add([name, item, body(item)])
    }
    const common = [
      () => op('if', any('test'), either(type), any(type)),
      () => op(pick(['??', '||', '&&']), any(type), any(type)),
      () => op('after', any(pick(['test', 'number'])), any(type)),
    ]
    const own = {
      test: [
        ...['number', 'number', 'text', 'bigint'].map((its) => () => compare(its)),
        () => op(pick(['<', '>=']), any('date'), either('date')),
        () => op(pick(ORDERS), any('json'), fixed(pick(['number', 'text']))),
        () => op(pick(['&&', '||']), any('test'), any('test')),
        () => op(pick(['&&', '||']), compare('number'), any('test')),
        () => op(pick(['===', '!==']), any('test'), any('test')),
        () => op(pick(['!', 'Boolean']), any('test')),
        ...['number', 'text', 'bigint'].map(
          (its) => () => op('among', any(its), largeOf(`${its}s`)),
        ),
        () => op('among', any(pick(['json', 'date', 'test'])), largeOf(pick(['numbers', 'texts']))),
        () => op('call', any('text'), pick(['includes', 'startsWith', 'endsWith']), either('text')),
        () => op('call', fixed('text'), pick(['includes', 'startsWith']), any('text')),
        () => op('call', any('decimal'), pick(['gt', 'eq']), fixed('decimal')),
        () => shared([pick(['test', 'match']), any('text'), pick(PATTERNS), pick(['', 'i'])]),
        () => op(pick(['Number.isInteger', 'Number.isNaN']), any('number')),
        () => op(pick(['isDate', 'Array.isArray']), any('json')),
        () => loop(pick(['some', 'every', 'find']), 'test'),
        () =>
          over(loop(pick(['map', 'flatMap']), 'number'), 'some', (item) =>
            op('>', item, any('number')),
          ),
        () => over(any('json'), 'some', (item) => op('===', item, either('text'))),
        () => {
          const date = any('date')
          const part = (name, value) => op('===', op('call', date, name), shared(value))
          return op('&&', part('getFullYear', 1000 + turn), part(pick(['getMonth', 'getDate']), 3))
        },
      ],
      number: [
        () => op(pick(['+', '-', '*', '/', '%']), any('number'), either('number')),
        () => op(pick(['+', '*']), any('number'), fixed('number')),
        () => op(pick(['Math.abs', 'Math.floor', 'Math.round', '-', '+']), any('number')),
        () =>
          op(pick(['Math.min', 'Math.max']), ...times(pick([2, 2, 9]), () => leaf('number', rows))),
        () => op('Number', any(pick(['test', 'bigint', 'decimal']))),
        () => op('get', any('text'), 'length'),
        () => op('get', loop('filter', 'test'), 'length'),
        () =>
          op('call', largeOf(pick(['numbers', 'texts'])), 'indexOf', any(pick(['number', 'text']))),
        () => op('call', any('date'), pick(['getTime', 'getFullYear', 'getUTCMonth', 'getHours'])),
        () => loop('reduce', 'number'),
      ],
      text: [
        () => op('+', any('text'), either('text')),
        () => op('call', any('text'), 'concat', any('text'), either('text')),
        () => op('call', any('text'), pick(['toLowerCase', 'toLowerCase', 'toUpperCase', 'trim'])),
        () => op('call', any('text'), pick(['slice', 'substring', 'charAt']), fixed('number')),
        () => op('call', op('call', any('date'), 'toISOString'), 'slice', shared(0), shared(10)),
        () => op(pick(['String', 'typeof']), any(pick(['number', 'test', 'bigint']))),
      ],
      date: [() => op('new Date', op('+', op('call', any('date'), 'getTime'), fixed('number')))],
      bigint: [
        () => op(pick(['+', '-', '*', '/', '%']), any('bigint'), either('bigint')),
        () => op('BigInt', any('number')),
      ],
      decimal: [() => leaf('decimal', rows)],
      json: [
        () => op(pick(['get', 'get?']), any('json'), pick(['a', `k${turn}`, '0', 'length'])),
        () => op('get?', largeOf('key'), `k${turn}`),
      ],
    }[type]
    return pick(below(4) ? own : common)()
  }

  /** Repeats one drawn expression. With `chains`, a turn may use the result of the one before. */
  function repeat(type, turns, chains) {
    const [outer, shape, depth] = [below, below(2 ** 30), pick([1, 1, 2, 2, 3, 4])]
    const results = []
    calls = 0
    for (
      turn = 0;
      turn < Math.ceil(turns / shrink) && nodes.length < 49_000 && calls < MAX_CALLS;
      turn++
    ) {
      below = randomFrom(shape)
      results.push(draw(type, depth, [root]))
      if (chains) earlier = { ...earlier, [type]: results.at(-1) }
    }
    below = outer
    return results
  }

  // First some values that grow on each turn, and then many tests of them.
  for (let chains = below(3); chains > 0; chains--) {
    const type = pick(['test', 'test', 'number', 'number', 'text', 'json', 'bigint', 'date'])
    repeat(type, pick([4, 8, 12, 16, 40, 150, 3000]), true)
  }
  let tests = repeat('test', pick([1, 30, 300, 3000, 15_000]), !below(4))
  const [join, guard] = [
    pick(['||', '||', '&&', 'if', 'tree', 'guarded']),
    column('number', [root]),
  ]
  while (join === 'tree' && tests.length > 1) {
    const operator = pick(['&&', '||'])
    tests = times(Math.ceil(tests.length / 2), (index) =>
      add([operator, tests[2 * index], tests[2 * index + 1] ?? tests[0]]),
    )
  }
  const result = tests.reduce((rest, test, index) => {
    if (join === '||' || join === '&&') return add([join, rest, test])
    const isTurn = add(['===', guard, shared(index)])
    return join === 'if'
      ? add(['if', isTurn, test, rest])
      : add(['||', rest, add(['&&', isTurn, test])])
  })
  add(['Boolean', result])
  return { nodes, model: root.model }
}

/** Ever smaller versions of one rule. The first that opens is close to the limits. */
export function* heavyRules(seed) {
  for (let shrink = 1; shrink < 20_000; shrink *= 3) {
    const { nodes, model } = nodesOf(seed, shrink)
    yield { text: JSON.stringify({ version: 1, nodes }), model }
  }
}
