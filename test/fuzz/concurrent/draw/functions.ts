const functions = new Map()

/** The function with this text. The judge calls it, and the product gets a transformed copy. */
export function fn(source) {
  if (!functions.has(source)) functions.set(source, new Function(`return ${source}`)())
  return functions.get(source)
}

/** The same rules hold for both models. Each reads only the row's own columns. */
export function drawRules(g, { sql }) {
  const read = fn('(r) => r.tenant === 1')
  return g.oneOf(
    () => ({ read, write: read }),
    () => ({ read, write: fn('(r) => r.tenant === 1 && r.balance >= 0') }),
    () => ({ read }),
    sql && (() => ({ read, write: fn('(r) => r.tenant === 1 && r.balance + r.tenant > 0') })),
  )
}

/** The text of a test of a column that other calls change. */
export function drawCondition(g, { sql }) {
  const tests = ['r.balance >= 100', 'r.balance >= 50', 'r.tenant === 1']
  return g.pick(sql ? [...tests, 'r.balance - r.tenant >= 99'] : tests)
}

/** `data` for an update, and `change`, which gives the columns that it sets in a row. */
export function drawChange(g, { sql }, stamp, mayBeFunction) {
  const fromRow = (columns) => () => {
    const change = fn(`(r) => ({ ${columns}, stamp: ${stamp} })`)
    return { data: change, change }
  }
  const fixed = (columns) => () => ({
    data: { ...columns, stamp },
    change: () => ({ ...columns, stamp }),
  })
  const decrement = (amount) => () => ({
    data: { balance: { decrement: amount }, stamp },
    change: (row) => ({ balance: row.balance - amount, stamp }),
  })
  return g.oneOf(
    decrement(50),
    decrement(100),
    fixed({ balance: 0 }),
    fixed({ tenant: 2 }),
    mayBeFunction && fromRow('balance: r.balance - 50'),
    mayBeFunction && fromRow('balance: r.balance - 100'),
    mayBeFunction && fromRow('balance: r.balance + 5'),
    mayBeFunction && sql && fromRow('balance: r.balance * 2 - 150'),
    mayBeFunction && sql && fromRow('tenant: r.balance >= 100 ? 2 : r.tenant'),
  )
}
