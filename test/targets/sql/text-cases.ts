// Rules on `r.text`, each of which keeps some of these texts and drops others.

export const TEXTS = [
  ...['', ' ', 'a', 'A', 'b', 'ab', 'abc', 'aXb', 'k', 'K', '\u212a', 'ſ', 'é', 'É', 'ß', '日本'],
  ...['😀', '😀😀', 'a😀', 'a😀b', '😁', '\u{10ffff}', 'a\n', '\na', 'a\rb', 'a\u2028b', '\t'],
  ...['\u00a0', '\ufeff', '\u0085', '5', '42', '٤٢', '²', '12345', '12345-6789', '12px', '-1.5'],
  ...['ada@x', 'ada@x@y', 'ada@y@x', '@x', 'ada@', 'ada@X', 'ada@x ', 'ada@example.com', 'a b@c.d'],
  ...['a.pdf', 'pdf', 'a.PDF', 'a.pdf.exe', 'a.jpeg', 'a,b,c', 'b,a', ',', 'a:::b', 'a::b::c'],
  ...['Ada King Lovelace', 'my-slug-2', 'my--slug', 'Passw0rd!', 'https://www.a.b/', 'HTTP://a'],
  ...[
    ']',
    '^',
    '-',
    '*',
    '[',
    '%',
    '_',
    '\\',
    'a\\nb',
    '"n"',
    '$1',
    'cat',
    'a cat.',
    'écaté',
    'cats',
  ],
  `${'a'.repeat(20)}!`,
]

export const PATTERNS = String.raw`
/\d/ /^\d+$/ /^\D+$/ /^\w+$/ /\W/ /^\s$/ /\S/ /^\s*$/ /[A-Z]/ /^[a-z]+$/i /^[^a-z]$/i /^[é]$/i /^[k]$/iu
/^.$/ /^..$/ /^.$/u /^.$/s /^.+.+$/ /^.{2,3}$/ /^a.b$/ /^a..b$/ /a./ /^\S{2}$/ /^[^a]?$/ /^.{1,300}$/
/^a+$/ /^a+$/m /^[b]/m /^\w\n?$/ /\bcat\b/ /cat\B/ /a\B|^.\B./ /^(😀)+$/ /^.😀.$/ /^..😀$/ /[😀-😎]/u
/^\p{L}+$/u /\p{Extended_Pictographic}/u /^[\]^-]$/ /^[*[%_]$/ /^[^^]$/ /^[\^-]$/ /[]|b$/ /\\[n]/
/^\d{5}(-\d{4})?$/ /^-?\d+(\.\d+)?$/ /\d+px/ /^https?:\/\// /\.(jpe?g|pdf)$/i /^[a-z0-9]+(?:-[a-z0-9]+)*$/
/^[^\s@]+@[^\s@]+\.[^\s@]+$/ /^(a+)+$|!/ /(a|aa)+$/ /a.*b/ /^(?<first>\w+)\s/ /^a.*?c$/ /\0|\x41/
/^(?=.*\d)(?=.*[A-Z]).{8,}$/ /^(?!a)\w+$/ /\d/g /\d/y /^(\w*)*$/ /^A\w{2,}e?$|^\d.+5$/
/^[a-z]+@[a-z]+$/ /^\w+@\w*@\w+$/ /^[a-z]*\.\w{3,}$/ /^\d{2,}-\d+$/ /^[a-z]+[a-c]\w*$/ /^a*b*$/ /^\w+-+\w+-\d+$/
`
  .trim()
  .split(/\s+/)
  .map((pattern) => `${pattern}.test(r.text)`)

export const PIECES = String.raw`
r.text.split('@')[1] === 'x'
r.text.split('@')[1] === ''
r.text.split('@')[1] === undefined
r.text.split('@')[1].toLowerCase() === 'x'
r.text.split('@')[2] === 'x'
r.text.split('@')[0] === 'ada'
r.text.split('@')[0].length === 3
r.text.split('x')[1] === undefined
r.text.split('.').pop() === 'pdf'
['pdf', 'jpeg'].includes(r.text.split('.').pop())
['pdf', 'jpeg'].includes(r.text.split('.').pop().toLowerCase())
r.text.split(/\./).at(-2) === 'pdf'
r.text.split(' ').shift() === 'a'
r.text.split('::')[0] === 'a'
r.text.split('::')[1] === ':b'
r.text.split('::').at(-1) === ':b'
r.text.split('::').at(-2) === 'a'
r.text.split('::').length === 2
r.text.split('n')[2] === undefined && r.text.split('n').at(-2) === 'a\\'
r.text.split('😀')[1] === 'b'
r.text.split('😀').length === 3
r.text.split(',').includes('b')
r.text.split(',').includes('')
r.text.split(',').length > 1
r.text.split(',', 2).length === 2
r.text.split('@', 2)[2] === undefined && r.text.split('@', 2)[1] === 'x'
r.text.split(',').join('') === 'abc'
r.text.split('@').slice(1).join('@') === 'y@x'
{ const [name, host] = r.text.split('@'); return name === 'ada' && host === 'x' }
{ const [, host = 'none'] = r.textOpt?.split('@') ?? []; return host === 'none' }
{ const [first, ...others] = r.text.split(' '); return others.join(' ') === 'King Lovelace' }
{ const parts = r.text.split('.'); return parts.length === 3 && parts[1] === 'pdf' }
r.text.replace('@', '') === 'adax@y'
r.text.replace('😀', 'é') === 'aéb'
r.text.replace('a', '$&$$\\1') === 'a$\\1b'
r.text.replaceAll('a', '') === ''
r.text.replaceAll('::', ':') === 'a::b'
r.text.replace(/-/g, '') === 'myslug'
r.text.replace(/(a)\./, '$1$1') === 'aapdf'
r.text.replace(/^https:\/\//, '').replace(/\/$/, '') === 'www.a.b'
r.text.replace(/ $/, '') === 'ada@x'
r.text.replace(/^a/, 'é').replace(/b$/, '😀') === 'é😀😀'
r.text.trim().split(/\s+/).length === 3
r.text.split(/\s+/).length === 2
r.text.replace(/:+/g, ':') === 'a:b'
r.text.slice(3, 4) === 'b'
r.text.split(/\s/)[1] === 'b'
r.text.split(/[.@]/).pop() === 'x'
r.text.split(/\W+/).filter(Boolean).length === 2
(r.textOpt ?? '').split(',').filter(Boolean).length === 0
r.text.split(/\s+/).filter((word) => word.length > 0).length === 0
r.text.split(':').filter((part) => part !== '').join('+') === 'a+b'
r.text.replace(/\D/g, '') === '123456789'
r.text.replace(/\s/g, '') === 'ab'
r.text.replace(/\s+/g, '\\1') === 'a\\1b'
r.text.replace(/[^a-z]+/g, '-') === 'a-b'
r.text.replace(/[^a-z]/gu, '-') === '--'
r.text.replaceAll(/[:-]/g, '::') === 'my::::slug'
r.text.replace(/a/gi, '') === ''
r.text[r.text.length - 1] === 'b'
{ const parts = r.text.split('.'); return parts[parts.length - 2] === 'pdf' }
r.text.at(0) === 'a'
r.text.at(-1) === 'b'
r.text.at(-2) === 'a'
r.text.at(-3) === undefined
r.text.match(/^\d+$/) !== null
r.textOpt?.match(/\d+/g)
/^\w+$/.exec(r.textOpt)
/^\d+$/.test(r.text.split('-')[0].replace('px', ''))
r.date.toISOString().split('T')[0] === '2024-01-03'
`
  .trim()
  .split('\n')

export const POWERS = String.raw`
r.int ** 2 > 50
r.int ** 2 + r.float ** 2 <= 25
r.float ** 2 === 0.010000000000000002
r.int ** 3 < -30
r.int ** 400 === Infinity
Math.pow(r.float, 0.5) > 1.1
Math.sqrt(r.float) < 1.2
Math.sqrt(r.int * r.int + r.id) > r.float * 10
Number.isNaN(Math.sqrt(r.int))
2 ** r.int > r.id
2 ** (r.int - 1074) > r.id * 0
2 ** (r.int + 1020) === Infinity
Math.min(2 ** r.int * 1000, 60000) > r.id * 500
1.5 ** r.int >= 11.390625
Math.sign(r.float) === -1
Math.sign(r.int) === Math.sign(r.float - 1)
1 / Math.sign(r.int * -1) < 0
`
  .trim()
  .split('\n')
