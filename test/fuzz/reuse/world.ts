import { expr, translate } from 'prisma-expressionify'
import ts from 'typescript'
import { transformSource } from '../../../transformer/transform-source.js'
import { CAPTURED } from '../guards.js'
import * as pools from '../values.js'

const ZONES = ['America/New_York', 'Asia/Kolkata', 'Pacific/Auckland', 'UTC']

/** The ways in which a rule reads its nth value. */
const READS = {
  variable: (index) => `v${index}`,
  getter: (index) => `world.getters.v${index}`,
  method: (index) => `world.get(${index})`,
  deep: (index) => `world.deep[${index}].inner.value`,
}

function isLiteral(node) {
  if (ts.isArrayLiteralExpression(node))
    return node.elements.length > 0 && node.elements.every(isLiteral)
  if (ts.isNewExpression(node)) return /^new Date\('[^']*'\)$/.test(node.getText())
  if (node.parent.name === node || ts.isElementAccessExpression(node.parent)) return false
  return ts.isNumericLiteral(node) || (ts.isStringLiteral(node) && node.getText()[0] === '"')
}

/** A predicate's text with `read(literal)` in the place of each literal. */
function withoutLiterals(source, read) {
  let [text, done] = ['', 0]
  const visit = (node) => {
    if (!isLiteral(node)) return void ts.forEachChild(node, visit)
    text += source.slice(done, node.getStart()) + read(new Function(`return ${node.getText()}`)())
    done = node.end
  }
  ts.forEachChild(ts.createSourceFile('rule.js', source, ts.ScriptTarget.Latest, true), visit)
  return text + source.slice(done)
}

class Policy {
  /** @expressionify */
  allows(row) {
    return row.id > 1_000_000
  }
}

class OpenPolicy extends Policy {
  /** @expressionify */
  allows(row) {
    return row.id <= 2
  }
}

const copyOf = (value) =>
  value instanceof Date ? new Date(value) : Array.isArray(value) ? [...value] : value

/**
 * A rule that reads its literals from outside, and each way to change what it reads. `reads` notes
 * the calls of getters and methods. A change gives false where the rule has nothing to apply it to.
 */
export function worldOf(source, Decimal, random) {
  const pick = (list) => list[random() % list.length]
  const cells = []
  const reads = []
  const get = (index) => (reads.push(index), cells[index].inner.value)
  const world = { get, getters: {}, deep: cells, policy: new Policy() }
  const text = withoutLiterals(source, (first) => {
    const way = pick(Object.keys(READS))
    const index = cells.push({ way, first, inner: { value: copyOf(first) } }) - 1
    Object.defineProperty(world.getters, `v${index}`, { get: () => get(index) })
    return READS[way](index)
  })
  const { code, diagnostics } = transformSource(
    `/** @expressionify */
    const isOpen = (row) => row.id > 0
    const make = (${cells.map((_, index) => `v${index}`)}) => {
      /** @expressionify */
      const drawn = ${text}
      /** @expressionify */
      const rule = (row) => world.policy.allows(row) || (isOpen(row) && drawn(row))
      return rule
    }`,
    'rule.js',
  )
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message)
  const scope = { Decimal, ...CAPTURED, world }
  const [make, isOpen] = new Function(...Object.keys(scope), `${code}\nreturn [make, isOpen]`)(
    ...Object.values(scope),
  )

  const another = (value) => {
    if (typeof value === 'number')
      return pick([value + 1, value * 2, ...pools.INTS, ...pools.FLOATS])
    if (typeof value === 'string') return pick([...pools.TEXTS, ...pools.ROLES, `${value}a`])
    return Array.isArray(value) ? value.map(another) : new Date(pick(pools.DATES))
  }
  const onCell = (fits, change) => () => {
    const cell = pick(cells.filter(fits))
    if (cell) change(cell.inner, cell.first)
    return !!cell
  }
  const readBy = (way) =>
    onCell(
      (cell) => cell.way === way,
      (inner, first) => (inner.value = another(first)),
    )
  const becoming = (values) =>
    onCell(
      () => true,
      (inner) => (inner.value = pick(values)),
    )
  const changes = {
    value: readBy('variable'),
    getter: readBy('getter'),
    'result of a method': readBy('method'),
    'deep property': readBy('deep'),
    type: becoming([0, 7, '', '5', 5n, true, false, {}, [1], new Date(5)]),
    null: becoming([null, undefined]),
    NaN: becoming([NaN, NaN, Infinity, new Date(NaN)]),
    'list length': onCell(
      ({ inner }) => Array.isArray(inner.value),
      ({ value }, first) => (random() % 2 ? value.pop() : value.push(another([first].flat()[0]))),
    ),
    'object changed in place': onCell(
      ({ first, inner }) =>
        typeof first === 'object' && inner.value?.constructor === first.constructor,
      ({ value }, first) =>
        Array.isArray(value) ? (value[0] = another(first[0])) : value.setTime(+another(first)),
    ),
    'overridden method': () =>
      pick([
        () => (world.policy = new OpenPolicy()),
        () => (world.policy.allows = expr((row) => row.id < 0)),
        () => (world.policy = new Policy()),
      ])(),
    twin: () => translate(isOpen, pick([expr((row) => row.id >= 3), expr((row) => row.id !== 4)])),
    'time zone': () => (process.env.TZ = pick(ZONES)),
  }
  return {
    reads,
    changes,
    /** A new closure each time, as in a request handler. */
    rule: () => make(...cells.map(({ inner }) => inner.value)),
    restore: () => cells.forEach(({ inner, first }) => (inner.value = copyOf(first))),
  }
}
