import { charactersOf, readsWide, type Characters } from './characters.js'

export type Anchor = 'start' | 'end' | 'lineStart' | 'lineEnd' | 'wordEdge' | 'notWordEdge'

/** A regular expression with its flags worked in. Groups and laziness do not affect `test`. */
export type Pattern =
  | { readonly kind: 'one'; readonly of: Characters }
  | { readonly kind: 'anchor'; readonly at: Anchor }
  | { readonly kind: 'sequence'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'choice'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'repeat'; readonly body: Pattern; readonly min: number; readonly max: number }

/** A pattern that must be found somewhere in the text, or nowhere. */
export interface Search {
  readonly pattern: Pattern
  readonly negated: boolean
}

/** Unwinds from a part of a pattern that has no translation. */
export class Unreadable {
  /** `part` names it, such as 'a backreference'. */
  constructor(readonly part: string) {}
}

const MAX_DEPTH = 20
/** The work of finding what atoms match, where one pass over 65,536 characters is 1. */
const MAX_SCANS = 400
const WIDE_SCAN = 40

const OPENING = /\(\?<[=!]|\(\?<[^>]*>|\(\?[^]|\(/y
const QUANTIFIER = /(?:[*+?]|\{\d+(?:,\d*)?\})\??/y
const ATOM = /\[(?:\\[^]|[^\\\]])*\]|\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[^])|[^]/y
const WIDE_ATOM = /\\[pPu]\{[^}]*\}|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|[^\0-\uffff]/uy
const START: Pattern = { kind: 'anchor', at: 'start' }

export function sequence(parts: readonly Pattern[]): Pattern {
  const flat = parts.flatMap((part) => (part.kind === 'sequence' ? part.parts : [part]))
  return flat.length === 1 ? flat[0]! : { kind: 'sequence', parts: flat }
}

/**
 * Reads a valid regular expression as searches that must all pass. There are several where it opens
 * with lookaheads: `^(?=.*\d)\w+$` is `^.*\d` and `^\w+$`.
 */
export function parse(source: string, flags: string): { searches: Search[]; scans: number } {
  const searches: Search[] = []
  const atoms = new Map<string, Characters>()
  const [isUnicode, ignoresCase, byLine] = [...'uim'].map((flag) => flags.includes(flag))
  let [position, scans] = [0, 0]

  function take(token: RegExp): string | undefined {
    token.lastIndex = position
    const found = token.exec(source)?.[0]
    position += found?.length ?? 0
    return found
  }

  function choice(depth: number): Pattern {
    if (depth > MAX_DEPTH) throw new Unreadable(`groups nested more than ${MAX_DEPTH} deep`)
    const options: Pattern[] = []
    do {
      const parts: Pattern[] = []
      while (!'|)'.includes(source[position] ?? ')')) parts.push(quantified(term(depth)))
      options.push(sequence(parts))
    } while (source[position++] === '|')
    if (options.length === 1) return options[0]!
    if (depth === 0 && searches.length > 0) throw new Unreadable('a lookahead beside |')
    return { kind: 'choice', parts: options }
  }

  function quantified(body: Pattern): Pattern {
    const quantifier = take(QUANTIFIER)
    if (!quantifier) return body
    const bounds = { '*': '0,', '+': '1,', '?': '0,1' }[quantifier[0]!] ?? quantifier
    const [min, max = min] = bounds.replace(/[{}?]/g, '').split(',')
    return { kind: 'repeat', body, min: Number(min), max: max ? Number(max) : Infinity }
  }

  function term(depth: number): Pattern {
    const opening = take(OPENING)
    if (!opening) return atom((isUnicode && take(WIDE_ATOM)) || take(ATOM)!)
    if (/^\((\?:|\?<.*>)?$/.test(opening)) return choice(depth + 1)
    if (opening.includes('<')) throw new Unreadable('a lookbehind')
    throw new Unreadable(/[=!]/.test(opening) ? 'a lookahead, except after a first ^' : 'modifiers')
  }

  function atom(text: string): Pattern {
    if (text === '^') return { kind: 'anchor', at: byLine ? 'lineStart' : 'start' }
    if (text === '$') return { kind: 'anchor', at: byLine ? 'lineEnd' : 'end' }
    if (text === '\\b' || text === '\\B') {
      // The first takes two more letters for word characters. Engines differ on the second.
      if (isUnicode && ignoresCase) throw new Unreadable(`${text} with both the i and u flags`)
      if (isUnicode && text === '\\B') throw new Unreadable('\\B with the u flag')
      return { kind: 'anchor', at: text === '\\b' ? 'wordEdge' : 'notWordEdge' }
    }
    if (/^\\[1-9k]$/.test(text)) throw new Unreadable('a backreference')
    if (text === '\\c' || (text === '\\0' && /\d/.test(source[position] ?? ''))) {
      throw new Unreadable(`an old form of escape, ${text}`)
    }
    if (!atoms.has(text)) atoms.set(text, matchedBy(text))
    return { kind: 'one', of: atoms.get(text)! }
  }

  function matchedBy(text: string): Characters {
    const isPlain = ignoresCase ? /^[ -\-/-@]$|^\\[ -/]$/ : /^[^.]$|^\\\W$/
    const code = text.charCodeAt(text.length - 1)
    if (isPlain.test(text)) return [[code, code]]
    scans += readsWide(text, flags) ? WIDE_SCAN : 1
    if (scans > MAX_SCANS) throw new Unreadable('so many different classes')
    return charactersOf(text, flags)
  }

  if (/[vy]/.test(flags)) throw new Unreadable(`the ${flags.replace(/[^vy]/g, '')[0]} flag`)
  if (!byLine && take(/\^(?=\(\?[=!])/y)) {
    for (let opening; (opening = take(/\(\?[=!]/y));) {
      searches.push({ pattern: sequence([START, choice(1)]), negated: opening === '(?!' })
      if (take(QUANTIFIER)) throw new Unreadable('a repeated lookahead')
    }
  }
  const rest = choice(0)
  searches.push({ pattern: searches.length > 0 ? sequence([START, rest]) : rest, negated: false })
  return { searches, scans }
}
