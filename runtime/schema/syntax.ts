import { ExpressionifyError } from '../ir/error.js'

/** A top-level block, such as `model User { ... }`. */
export interface Block {
  readonly keyword: string
  readonly name: string
  readonly body: string
  parsed?: Body
}

export interface Body {
  readonly members: readonly Member[]
  readonly attributes: readonly Attribute[]
}

/** A field, an enum value, or a setting whose value stands in `type`. */
export interface Member {
  readonly name: string
  readonly type: string
  readonly optional: boolean
  readonly list: boolean
  readonly attributes: Attribute[]
}

export interface Attribute {
  readonly name: string
  /** By name or position. A single value is a list of one, and calls lose their arguments. */
  readonly args: ReadonlyMap<string | number, readonly string[]>
}

const STRUCTURE = /"(?:\\.|[^"\\\r\n])*"|\/\/[^\r\n]*|\/\*[^]*?\*\/|[{}]/g
const TOKEN = /\/\/[^\r\n]*|\/\*[^]*?\*\/|("(?:\\.|[^"\\\r\n])*"|@@|[^\s"@/()[\]{},:=?]+|\S)/g

export function invalidSchema(problem: string): never {
  throw new ExpressionifyError(
    'invalid-argument',
    `The schema text ${problem}.`,
    'Pass the text of all your .prisma files, read as UTF-8 and joined by line breaks.',
  )
}

/** Only finds where blocks begin and end, so that a large schema costs little until it is used. */
export function findBlocks(text: string): Block[] {
  const blocks: Block[] = []
  let depth = 0
  let start = 0
  let header: string[] = []
  for (const { 0: mark, index } of text.matchAll(STRUCTURE)) {
    if (mark === '{' && depth++ === 0) {
      header = tokenize(text.slice(start, index))
      start = index + 1
    } else if (mark === '}' && --depth === 0) {
      const [keyword = '', name = ''] = header.slice(-2)
      blocks.push({ keyword, name, body: text.slice(start, index) })
      start = index + 1
    }
  }
  if (depth) invalidSchema(`has unbalanced braces at "${header.slice(-2).join(' ')}"`)
  return blocks
}

function tokenize(text: string): string[] {
  const tokens: string[] = []
  for (let match; (match = TOKEN.exec(text));) if (match[1]) tokens.push(match[1])
  const garbled = text.includes('\uFFFD') && tokens.find((token) => /^[^"]*\uFFFD/.test(token))
  if (garbled) invalidSchema(`was not saved as UTF-8, as the name ${garbled} shows`)
  return tokens
}

export function bodyOf(block: Block): Body {
  return (block.parsed ??= parse(block))
}

function parse({ keyword, name, body }: Block): Body {
  const tokens = tokenize(body)
  let at = 0
  const fail = (): never => invalidSchema(`is not valid in ${keyword} ${name}`)
  const skip = (token: string): boolean => tokens[at] === token && ++at > 0
  const next = (): string => tokens[at++] ?? fail()

  const readArgs = (close: string): Attribute['args'] => {
    const args = new Map<string | number, string[]>()
    let position = 0
    while (!skip(close)) {
      const key = tokens[at + 1] === ':' ? next() : position++
      skip(':')
      args.set(key, readValue())
      skip(',')
    }
    return args
  }
  const readValue = (): string[] => {
    const token = next()
    if (token === '[' || token === '{')
      return [...readArgs(token === '[' ? ']' : '}').values()].flat()
    if (skip('(')) readArgs(')')
    try {
      return [token[0] === '"' ? JSON.parse(token) : token]
    } catch {
      return fail()
    }
  }
  const readAttribute = (): Attribute => ({
    name: next(),
    args: skip('(') ? readArgs(')') : new Map(),
  })

  const members: Member[] = []
  const attributes: Attribute[] = []
  while (at < tokens.length) {
    if (skip('@@')) attributes.push(readAttribute())
    else if (skip('@')) (members.at(-1) ?? fail()).attributes.push(readAttribute())
    else {
      const member = interned(next())
      skip('=')
      const [type = ''] = keyword === 'enum' ? [] : readValue()
      const list = skip('[') && skip(']')
      members.push({ name: member, type, list, optional: skip('?'), attributes: [] })
    }
  }
  return { members, attributes }
}

/** V8 looks a property up several times as fast by a string that has once been a property's name. */
function interned(name: string): string {
  return Object.keys({ [name]: 0 })[0]!
}

export function attributeOf(owner: Body | Member, name: string): Attribute | undefined {
  return owner.attributes.find((attribute) => attribute.name === name)
}

/** An attribute's first argument, which may be written with or without its name. */
export function firstArgument(attribute: Attribute | undefined, name: string): readonly string[] {
  return attribute?.args.get(name) ?? attribute?.args.get(0) ?? []
}

/** The text in `@map("x")`, `@@schema("x")` or `@relation("x")`. */
export function nameIn(owner: Body | Member, attribute: string): string | undefined {
  return firstArgument(attributeOf(owner, attribute), 'name')[0]
}
