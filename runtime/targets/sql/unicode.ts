export type Casing = 'lower' | 'upper'

/** What `trim` removes. */
export const WHITESPACE =
  '\t\n\v\f\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'

/** Unicode's case data as this JavaScript engine has it, so that both agree on every letter. */
export interface CaseData {
  /** Each character that changes, and what it becomes when it stands alone. */
  readonly lower: readonly (readonly [string, string])[]
  readonly upper: readonly (readonly [string, string])[]
  /** A sigma is final after a `cased` character and not before one, skipping `ignorable` ones. */
  readonly cased: string
  readonly ignorable: string
}

let data: CaseData | undefined

export function caseData(): CaseData {
  if (data) return data
  // No other plane has a character with one of these properties.
  const all =
    charactersIn(1, 0xd800) + charactersIn(0xe000, 0x20000) + charactersIn(0xe0000, 0xe1000)
  const changing = all.match(/\p{Changes_When_Casemapped}/gu)!
  const pairs = (method: 'toLowerCase' | 'toUpperCase'): CaseData[Casing] =>
    changing.map((from) => [from, from[method]()] as const).filter(([from, to]) => from !== to)
  return (data = {
    lower: pairs('toLowerCase'),
    upper: pairs('toUpperCase'),
    cased: all.match(/(?!\p{Case_Ignorable})\p{Cased}/gu)!.join(''),
    ignorable: all.match(/\p{Case_Ignorable}/gu)!.join(''),
  })
}

/** Sorted characters as a bracket expression. None may be `]`, `-` or `\`, nor the first `^`. */
export function characterClass(characters: string): string {
  const codes = Array.from(characters, (character) => character.codePointAt(0)!)
  let ranges = ''
  codes.forEach((code, at) => {
    const continues = codes[at - 1] === code - 1
    if (!continues) ranges += String.fromCodePoint(code)
    else if (codes[at + 1] !== code + 1) ranges += `-${String.fromCodePoint(code)}`
  })
  return `[${ranges}]`
}

/** Regular expressions for a text that ends in a cased letter, and for one that starts with one. */
export function wordEdgePatterns(end: string): string[] {
  const [letter, skipped] = [caseData().cased, caseData().ignorable].map(characterClass)
  return [`${letter}${skipped}*${end}`, `^${skipped}*${letter}`]
}

function charactersIn(start: number, end: number): string {
  let text = ''
  for (let code = start; code < end; code++) text += String.fromCodePoint(code)
  return text
}
