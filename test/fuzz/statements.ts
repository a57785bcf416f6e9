import { condition } from './tests.js'

// Statements that fill a list or an object, copy the row, log, and catch errors.

export const LOCALS = 'let flag = false, count = 0; const list = [], notes = {};'

const word = (g) => g.pick(["'a'", "'b'", "'c'"])
const key = (g) => g.pick(['a', 'b'])

/** A read that throws for some rows. */
function risky(g, rows) {
  const text = g.column(rows, 'text')
  return text ? `(${text}.length > 0)` : 'r.id > 2'
}

/** A test of what has been collected. */
export function collected(g, rows) {
  const bound = `${g.pick(['===', '!==', '>', '<', '>='])} ${g.below(3)}`
  return `(${g.run(
    () => `list.length ${bound}`,
    () => '!list.length',
    () => `list.includes(${word(g)})`,
    () => `list.${g.pick(['some', 'every'])}((item) => item > 'a' && ${condition(g, rows, 0)})`,
    () => `list.filter((item) => item !== ${word(g)}).length ${bound}`,
    () => `[...list, ${word(g)}].map((item) => item + 'x').includes('ax')`,
    () => `${g.pick(['list[0]', 'list.at(-1)', 'list.join("")', 'list[1]'])} === ${word(g)}`,
    () => `Object.keys(notes).length ${bound}`,
    () => `Object.values(notes).includes(${word(g)})`,
    () => `'${key(g)}' in notes`,
    () => `{ a: 'c', ...notes }.${key(g)} === ${word(g)}`,
    () => `!notes.${key(g)}`,
  )})`
}

export function collecting(g, rows, test) {
  const push = () => `list.push(${word(g)})`
  return g.run(
    () => `if (${test()}) ${push()};`,
    () => `if (${test()}) ${push()}; else { ${push()}; flag = true }`,
    () => `${push()};`,
    () => `(${test()}) ${g.pick(['&&', '||'])} ${push()};`,
    () => `list.push(...(${test()} ? [${word(g)}, ${word(g)}] : []));`,
    () => `if (${test()}) notes.${key(g)} = ${word(g)};`,
    () => `notes.${key(g)} ${g.pick(['=', '??='])} ${word(g)};`,
    () => `if (${collected(g, rows)}) ${g.pick(['return flag', 'count++', push()])};`,
    () => `for (const item of list) if (item === ${word(g)}) count++;`,
    () => {
      const name = g.fresh()
      const body = `const own = []; if (${test()}) own.push('a'); if (${test()}) return own; own.push('b'); return own`
      return `const ${name} = () => { ${body} }; list.push(...${name}());`
    },
    () => {
      const many = g.relation(rows, 'many')
      const action = g.pick([push(), 'flag = true', 'count++'])
      return (
        many &&
        `${many.path}.forEach((${many.item}) => { if (${condition(g, many.rows, 0)}) return; ${action} });`
      )
    },
    () => {
      const many = g.relation(rows, 'many')
      const action = g.pick([push(), `{ ${push()}; break }`])
      return (
        many &&
        `for (const ${many.item} of ${many.path}) if (${condition(g, many.rows, 0)}) ${action};`
      )
    },
  )
}

/** Every way through a decision assigns a plain value, and often the same one. */
export function assigning(g, rows, test) {
  const choices = g.pick([
    ['flag = true', 'flag = true', 'flag = false'],
    ['count = 1', 'count++', 'count += 1', 'count = 0'],
  ])
  const [a, b] = [g.pick(choices), g.pick(choices)]
  return g.run(
    () => `if (${test()}) ${a}; else ${b};`,
    () => `(${test()}) ? (${a}) : (${b});`,
    () => `switch (true) { case !!(${test()}): ${a}; break; default: ${b} }`,
    () => `for (const once of [1]) { if (${test()}) { ${a}; break } ${b} }`,
    () => `try { ${risky(g, rows)}; ${a} } catch { ${b} }`,
  )
}

export function reshaping(g, rows, test) {
  const [name, { model }] = [g.fresh(), rows[0]]
  const onCopy = () => condition(g, [{ path: name, model }], 0)
  const json = g.column(rows, 'json')
  return g.run(
    () => `const ${name} = { ...r, extra: ${test()} }; flag = ${name}.extra && ${onCopy()};`,
    () => `const ${name} = { id: 3, extra: 1, ...r }; flag = ${name}.id > 2 * ${name}.extra;`,
    () => `const ${name} = { ...r, ...(${test()} ? { id: 0 } : {}) }; flag = ${name}.id > 2;`,
    () => `{ const { id, ...rest } = r; flag = 'id' in rest || rest.id !== undefined || id > 2 }`,
    () => `if ('${g.pick(['title', 'email', 'text', 'nothing'])}' in r) count++;`,
    () => json && `if ('${key(g)}' in ${json}) count++;`,
    () => json && `flag = { a: 1, b: 1, ...${json} }.${key(g)} === 1;`,
  )
}

export function logging(g, rows, test) {
  const value = g.pick(['r', `\`id \${r.id}\``, '{ list }', risky(g, rows), 'count++'])
  return g.pick([`logger.debug(${value});`, `if (${test()}) logger.debug(${value});`])
}

export function trying(g, rows, test, block) {
  const body = g.run(
    () => `flag = ${risky(g, rows)}`,
    () => `if (${risky(g, rows)}) return ${test()}`,
    () => `if (${test()}) throw new Error('no'); count++`,
    () => `if (${risky(g, rows)}) list.push('a')`,
    () => `count++; flag = ${risky(g, rows)}`,
    () => `if (${test()}) signedOut(); flag = true`,
    () => `${risky(g, rows)}; signedOut()`,
    block,
    block,
  )
  const handler = g.run(
    () => 'catch {}',
    () => 'catch { return true }',
    () => "catch { count = 5; flag = false; list.push('c') }",
    () => `catch (error) { logger.debug(error); if (${test()}) throw error }`,
    () => `catch ${block()}`,
    () => 'catch { flag = true } finally { count++ }',
    () => "finally { list.push('b') }",
  )
  return `try { ${body} } ${handler}`
}
