import { OPERATION_KEYS } from './keys.js'

const KEYS = ['where', ...OPERATION_KEYS].join('|')
const AFTER_KEY = String.raw`(?:['"\`]\]?)?\s*([:(</])`
const KEY = new RegExp(String.raw`(?:${KEYS})(?<![\w$.](?:${KEYS}))${AFTER_KEY}`, 'g')

/** A rougher test than `mayNeedTransform`, for bundlers that can apply a pattern natively. */
export const KEYWORDS = new RegExp(
  String.raw`expressionify|(?:^|[^\w$.])(?:${KEYS})${AFTER_KEY}`,
  'i',
)

// Inside a value: a string, a comment, a bracket or separator, or a sign of a function. A regular
// expression, a template with a hole and a type argument cannot be skipped safely, so they count.
const TOKEN =
  /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`[^`\\$]*`|\/\/.*|\/\*[^]*?\*\/|(=>|\bfunction\b|\)\s*[{:]|['"`/<])|[()[\]{},;]/g

/**
 * Whether a file might hold something to transform, judged without a compiler.
 * It may say yes in vain, and never says no wrongly.
 */
export function mayNeedTransform(code: string): boolean {
  if (/expressionify/i.test(code)) return true
  for (const match of code.matchAll(KEY)) {
    if (match[1] !== ':' || mayHoldFunction(code, match.index + match[0].length)) return true
  }
  return false
}

function mayHoldFunction(code: string, start: number): boolean {
  let depth = 0
  TOKEN.lastIndex = start
  for (let match = TOKEN.exec(code); match; match = TOKEN.exec(code)) {
    const [token, sign] = match
    if (sign) return true
    if (token === '(' || token === '[' || token === '{') depth++
    else if (token === ')' || token === ']' || token === '}') depth--
    else if (depth === 0 && (token === ',' || token === ';')) return false
    if (depth < 0) return false
  }
  return false
}
