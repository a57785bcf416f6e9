import { expr } from 'prisma-expressionify'

const NOW = Date.parse('2000-01-02T00:00:00Z')
const DAY = 86_400_000
const RANKS = { USER: 1, EDITOR: 2, ADMIN: 3 }
const GRANTS = { EDITOR: { actions: ['edit'] }, ADMIN: { actions: ['edit', 'ban'] } }
const LEAST = new Map([
  [true, 2],
  [false, 18],
])
const search = { from: undefined, role: 'ADMIN', words: ['a', 'b'] }

export const user = {
  '?? as a value': expr((u) => (u.age ?? 0) >= 1),
  '|| as a value': expr((u) => (u.nick || u.name).startsWith('a')),
  '?: as a value': expr((u) => (u.active ? u.age : u.score) > 2),
  '?. compared with false': expr((u) => u.nick?.startsWith('a') === false),
  'loose equality': expr((u) => u.age == '18' || u.verified == 1 || u.nick == undefined),
  typeof: expr((u) => typeof u.nick === 'string'),
  'an object indexed by an enum': expr((u) => RANKS[u.role] >= RANKS.EDITOR),
  'objects inside it': expr((u) => GRANTS[u.role]?.actions.includes('ban') ?? u.active),
  'a missing key that throws': expr((u) => GRANTS[u.role].actions.length > 1),
  'an object indexed by text': expr((u) => ({ a: 1, ab: 1, '': 0 })[u.name] || u.id === 1),
  'a Map indexed by a boolean': expr((u) => u.age > LEAST.get(u.active)),
  'in on an object': expr((u) => u.role in GRANTS),
  'find in a plain list': expr(
    (u) => [{ role: 'USER', least: 0 }].find((each) => each.role === u.role)?.least < u.score,
  ),
  'optional filters': expr(
    (u) => (!search.from || u.createdAt >= search.from) && (!search.role || u.role === search.role),
  ),
  'a template': expr((u) => u.email === `u${1 + 2}` || `${u.role}!` === 'ADMIN!'),
  'a list with null': expr((u) => [17, 18, null].includes(u.age)),
  'a set': expr((u) => new Set([1, 2.5, 3e9, NaN, '4', 5]).has(u.id)),
  'indexOf as a rank': expr((u) => ['USER', 'EDITOR', 'ADMIN'].indexOf(u.role) >= 1),
  'some over a plain list': expr((u) => search.words.some((word) => u.name.includes(word))),
  'filter over a plain list': expr(
    (u) => search.words.filter((w) => u.name.includes(w)).length > 0,
  ),
  'columns in a list': expr((u) => [u.name, u.nick].some((text) => text?.includes('b'))),
  'a column among the prefixes of a value': expr((u) => 'abc'.startsWith(u.name)),
  'indexOf on text': expr((u) => u.name.indexOf('b') !== -1),
  'length of text': expr((u) => u.nick?.length > 0),
  toLowerCase: expr((u) => u.name.toLowerCase().includes('b')),
  toUpperCase: expr((u) => u.name.toUpperCase().startsWith('A')),
  'a regular expression': expr((u) => /^a|b$/.test(u.name) && !u.name.match(/\./)),
  'adding to a column': expr((u) => u.age + 1 > 18),
  'a falling curve': expr((u) => 10 - u.age * 2 > 3),
  'a float boundary': expr((u) => u.score + 0.1 > 0.30000000000000004),
  'the distance from a value': expr((u) => Math.abs(u.score - 1) <= 0.5),
  'an age in milliseconds': expr((u) => NOW - u.createdAt.getTime() < DAY),
  'a local year': expr((u) => u.dateOfBirth.getFullYear() > 1999),
  'a local month of one year': expr(
    (u) => u.createdAt.getFullYear() === 1999 && u.createdAt.getMonth() === 11,
  ),
  'a day as text': expr((u) => u.createdAt.toISOString().startsWith('2000-01')),
  'a shifted date': expr((u) => new Date(u.createdAt.getTime() + DAY) > new Date(NOW)),
  'two columns': expr((u) => u.deletedAt > u.createdAt),
  'every with nulls': expr((u) => u.posts.every((p) => p.likes > 0)),
  'filter and length': expr((u) => u.posts.filter((p) => p.published).length === 0),
  find: expr((u) => u.posts.find((p) => p.likes === null) !== undefined),
  'map and includes': expr((u) => u.posts.map((p) => p.categoryId).includes(null)),
  flatMap: expr((u) => u.posts.flatMap((p) => p.tags).some((tag) => tag.name === 'b')),
  'an optional path': expr((u) => u.manager?.profile?.bio == null),
  'an outer row inside some': expr((u) =>
    u.posts.some((p) => (p.published && u.active) || u.age > 17),
  ),
  'a guard inside some': expr((u) => u.posts.some((p) => p.content && p.content.includes('a'))),
  'a guard in filter': expr((u) =>
    u.posts.filter((p) => p.category).some((p) => p.category.slug === 'a'),
  ),
  'a guard outside some': expr(
    (u) => u.profile && u.posts.some((p) => u.profile.public || p.published),
  ),
}

const truthiness = ['text', 'int', 'big', 'float', 'decimal', 'bool', 'date', 'bytes', 'role']

export const sample = {
  ...Object.fromEntries(
    truthiness.map((type) => [`truthiness of ${type}`, expr((s) => s[`${type}Opt`])]),
  ),
  'a fraction against an Int': expr((s) => s.int >= 2.5 && s.int !== 5.5),
  'numbers out of range': expr((s) => s.int < 3e9 && s.intOpt > -Infinity && s.bool),
  NaN: expr((s) => s.float !== Number('x') && (s.int < Number('x') || s.bool)),
  'a BigInt past 2^53': expr((s) => s.big > 9007199254740992n || s.bigOpt === -9007199254740993n),
  'a BigInt against a fraction': expr((s) => s.big > 0.5),
  'Decimal comparisons': expr((s) => s.decimal.gte('0.3') && !s.decimal.equals(18)),
  'a Decimal as a number': expr((s) => s.decimal.toNumber() * 3 > 0.3),
  'an invalid date': expr((s) => s.date < new Date(NaN) || s.bool),
  'a stranger to an enum': expr(
    (s) => s.role !== 'OWNER' && ['OWNER', 'ADMIN'].includes(s.roleOpt),
  ),
  'a malformed UUID': expr((s) => s.uuidOpt === 'nonsense' || s.uuidOpt === null),
  'a Json path': expr((s) => s.json?.a === 'ab' || s.jsonOpt?.a?.b === 'a' || s.json === true),
  'a missing Json key': expr((s) => s.jsonOpt?.a == null),
}
