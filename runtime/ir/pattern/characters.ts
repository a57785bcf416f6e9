/** Sorted ranges that do not touch: of UTF-16 units, or with the `u` flag of code points. */
export type Characters = readonly Range[]
export type Range = readonly [first: number, last: number]

export const LAST_CODE_POINT = 0x10_ff_ff
export const FIRST_WIDE = 0x1_00_00

export const WORD: Characters = [
  [0x30, 0x39],
  [0x41, 0x5a],
  [0x5f, 0x5f],
  [0x61, 0x7a],
]

export const LINE_BREAKS: Characters = [
  [0x0a, 0x0a],
  [0x0d, 0x0d],
  [0x20_28, 0x20_29],
]

export function has(characters: Characters, code: number): boolean {
  let [low, high] = [0, characters.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (characters[middle]![1] < code) low = middle + 1
    else high = middle
  }
  return low < characters.length && characters[low]![0] <= code
}

export function union(ranges: readonly Range[]): Characters {
  const joined: [number, number][] = []
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = joined.at(-1)
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last)
    else joined.push([first, last])
  }
  return joined
}

export function complement(characters: Characters): Characters {
  const starts = [0, ...characters.map(([, last]) => last + 1)]
  return starts
    .map((first, at): Range => [first, (characters[at]?.[0] ?? LAST_CODE_POINT + 1) - 1])
    .filter(([first, last]) => first <= last)
}

export function without(characters: Characters, others: Characters): Characters {
  return complement(union([...complement(characters), ...others]))
}

/** Whether an atom may tell characters past U+FFFF apart, which takes much longer to find out. */
export function readsWide(atom: string, flags: string): boolean {
  return flags.includes('u') && /\\[pPu]|[\ud800-\udfff]/.test(atom)
}

/** The first low surrogate starts a block, so that it is not read as the end of a pair. */
const BLOCK = 0xdc_00
const blocks = new Map<number, string>()

function blockOf([first, last]: Range): string {
  let text = blocks.get(first)
  if (text) return text
  text = ''
  for (let code = first; code <= last; code += 1024) {
    text += String.fromCodePoint(...Array.from({ length: 1024 }, (_, at) => code + at))
  }
  blocks.set(first, text)
  return text
}

/**
 * What a letter, an escape or a class matches. The engine itself is asked about every character, so
 * `\s`, `\p{L}`, letter case and the old forms of escapes mean just what they mean in memory.
 */
export function charactersOf(atom: string, flags: string): Characters {
  const runs = new RegExp(`(?:${atom}){1,1024}`, `${flags.replace(/[^isu]/g, '')}g`)
  const scan = (block: Range): Range[] => {
    const width = block[0] < FIRST_WIDE ? 1 : 2
    return Array.from(blockOf(block).matchAll(runs), ({ index, 0: run }) => [
      block[0] + index / width,
      block[0] + (index + run.length) / width - 1,
    ])
  }
  const wide: Range = [FIRST_WIDE, LAST_CODE_POINT]
  const narrow = [...scan([0, BLOCK - 1]), ...scan([BLOCK, FIRST_WIDE - 1])]
  if (readsWide(atom, flags)) return union([...narrow, ...scan(wide)])
  return union(flags.includes('u') && runs.test('\u{10000}') ? [...narrow, wide] : narrow)
}
