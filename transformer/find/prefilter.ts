import {
  FILTER_KEYS,
  KEYS,
  OPERATIONS,
  TRANSLATED_ARGUMENTS,
  UPDATE_KEYS,
  UPDATES,
} from './keys.js'

const anyOf = (words: Iterable<string>): string => `(?:${[...words].join('|')})`

// What follows a key, or a variable named like one: a value, a method's head, or a comment.
const AFTER_KEY = String.raw`(?:['"\`]\]?)?\s*(?:[:=.[]|[|&?]{2}=|([(</]))`
const KEY = new RegExp(String.raw`(${anyOf(KEYS)})(?<![\w$.]${anyOf(KEYS)})${AFTER_KEY}`, 'g')
const OPERATION = new RegExp(String.raw`\b${anyOf(OPERATIONS)}\b`)
// Very many files have `data`, and few of those an update.
const UPDATE = new RegExp(String.raw`\b${anyOf(UPDATES)}\b(?!\s*:)`)

// A function of this package may come through another module. It is called, or given a new name.
const NAME = String.raw`\b${anyOf(TRANSLATED_ARGUMENTS.keys())}`
const CALL = String.raw`(?:['"\`]\])?[\s)!]*(?:\?\.)?(?=\()`
const RENAMING = String.raw`\s*(?:<|/[*/]|as\s|:\s*[\w$]+[^{}()]*\}\s*=)`
const USE = new RegExp(`${NAME}(?:${CALL}|(${RENAMING}))`, 'g')
const ALIAS = new RegExp(String.raw`\.${NAME}(?<==\s*[\w$]+(?:\([^()]*\))?\.\w+)\s*(?:[;,\n]|$)`)

/** A rougher test than `mayNeedTransform`, for bundlers that can apply a pattern natively. */
export const KEYWORDS = new RegExp(
  String.raw`expressionify|(?:^|[^\w$.])${anyOf(KEYS)}${AFTER_KEY}|${NAME}(?:['"\`]\])?[\s)!]*(?:[(<:/]|\?\.|as\s)|\.${NAME}\b`,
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
  return /expressionify/i.test(code) || mayHaveFunctionUnderKey(code) || mayPassFunction(code)
}

function mayHaveFunctionUnderKey(code: string): boolean {
  let hasOperation: boolean | undefined
  let hasUpdate: boolean | undefined
  for (const { 0: text, 1: key = '', 2: isUnclear, index } of code.matchAll(KEY)) {
    if (!FILTER_KEYS.has(key) && !(hasOperation ??= OPERATION.test(code))) continue
    if (UPDATE_KEYS.has(key) && !(hasUpdate ??= UPDATE.test(code))) continue
    // The bracket of `where['AND'] = …` has to be seen opening.
    const start = index + text.length - (text.endsWith('[') ? 1 : 0)
    if (isUnclear || mayHoldFunction(code, start, 'value')) return true
  }
  return false
}

function mayPassFunction(code: string): boolean {
  for (const { 0: text, 1: isRenamed, index } of code.matchAll(USE)) {
    if (isRenamed || mayHoldFunction(code, index + text.length, 'arguments')) return true
  }
  return ALIAS.test(code)
}

function mayHoldFunction(code: string, start: number, within: 'value' | 'arguments'): boolean {
  let depth = 0
  TOKEN.lastIndex = start
  for (let match = TOKEN.exec(code); match; match = TOKEN.exec(code)) {
    const [token, sign] = match
    if (sign) return true
    if (token === '(' || token === '[' || token === '{') depth++
    else if (token === ')' || token === ']' || token === '}') depth--
    else if (depth === 0 && (token === ',' || token === ';')) return false
    if (depth < 0 || (depth === 0 && within === 'arguments')) return false
  }
  return false
}
