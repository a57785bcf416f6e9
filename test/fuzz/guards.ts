// Guards on a captured value that may be nullish. Each reads the value only where it is there, so
// a query that throws has run code that no row reaches.

/** What `signedOut()` throws. Nothing guards that call, so a query may fail with this. */
export const SIGNED_OUT = new Error('signed out')

export const CAPTURED = {
  someone: { id: 5, admin: false },
  nobody: undefined,
  none: null,
  logger: { debug() {} },
  signedOut() {
    throw SIGNED_OUT
  },
}

/** A test that fails without the value, its opposite, and a test that needs the value. */
function guard(g, rows, test) {
  const me = g.pick(['nobody', 'someone', 'none'])
  const there = g.pick([me, `!!${me}`, `${me} != null`, `${me}?.id`])
  const absent = g.pick([`!${me}`, `${me} == null`, `${me}?.id === undefined`])
  const passes = g.run(
    () => `(${test()} && ${there})`,
    () => `!(${test()} || ${absent})`,
    () => `(${test()} ? ${there} : ${g.pick(['false', 'null', me])})`,
    () => `(${test()} && ${there} && ${test()})`,
    () => `Boolean((${test()} && ${there}) || (${there} && ${test()}))`,
  )
  const fails = g.run(
    () => `(${test()} || ${absent})`,
    () => `!${passes}`,
    () => `(!!${passes} === false)`,
    () => `((${test()} ? ${me} : null) == null)`,
  )
  const column = g.column(rows, 'int') || 'r.id'
  const use = g.pick([`(${column} > ${me}.id)`, `(${me}.admin || ${test()})`])
  return { absent, passes, fails, use }
}

export function guardExpression(g, rows, test) {
  const { passes, fails, use } = guard(g, rows, test)
  return g.run(
    () => `(${passes} ? ${use} : ${test()})`,
    () => `(${fails} ? ${test()} : ${use})`,
    () => `(${passes} && ${use})`,
    () => `(${fails} || ${use})`,
    // Only the schema shows that every row has an id.
    g.unguarded && (() => `(r.id === null ? ${use} : ${test()})`),
    g.unguarded && (() => `(${test()} ${g.pick(['&&', '||', '??'])} signedOut())`),
  )
}

export function guardStatement(g, rows, test, inLoop) {
  const { absent, passes, fails, use } = guard(g, rows, test)
  const leave = g.pick(['return flag', 'return true', ...(inLoop ? ['continue', 'break'] : [])])
  const name = g.fresh()
  return g.run(
    () => `if (${fails}) ${leave}; flag = ${use};`,
    () => `if (${passes}) flag = ${use};`,
    () => `const ${name} = ${passes}; if (${name} && ${use}) ${leave};`,
    () =>
      `const ${name} = ${test()}; if (${name} && ${absent}) ${leave}; if (${name}) flag = ${use};`,
    () => `let ${name} = true; if (${fails}) ${name} = false; if (${name}) flag = ${use};`,
    () => `const ${name} = () => { if (${fails}) return flag; return ${use} }; flag = ${name}();`,
    () => `switch (true) { case !!${fails}: break; default: flag = ${use} }`,
  )
}
