import type TS from 'typescript'
import { ATTACHMENT_KEY } from '../../runtime/ir/attachment.js'
import type { Tree } from '../../runtime/ir/tree.js'
import type { Compiler } from '../syntax.js'

// All that a module gets is function declarations. They are hoisted, so they work from the end of
// the file and before its first statement has run, and a bundler drops the unused ones.

/** `(fn, treeFunction, slots)`: attaches, and returns `fn`. */
export const ATTACH = '__expressionify'
/** `(object, key, treeFunction, slots)`: attaches to a getter, and returns `object`. */
export const ATTACH_GETTER = `${ATTACH}Getter`
/** Attaches to the module's top-level declarations. */
export const ATTACH_HOISTED = `${ATTACH}Hoisted`

/**
 * An in-memory mock of Prisma reads the keys of `where`, finds none on a function, and returns
 * every row. So in a test the function has one key. It only warns, as other code may copy it.
 */
const WARN_OF_MOCKS = `
  globalThis.Object.defineProperty(fn, 'expressionify', { enumerable: true, configurable: true, get() {
    globalThis.console.warn('prisma-expressionify: the function at ' + json.tree.file + ':' + json.tree.line + ' was read as an object. If a mock of Prisma did that, it ignores the filter. See "Mocks" in docs/your-tests.md.');
  } });`

export function attachCode(testing: boolean): string {
  return `function ${ATTACH}(fn, json, slots) {
  fn[${ATTACH}.key ??= globalThis.Symbol.for('${ATTACHMENT_KEY.description}')] = { tree: json.tree ??= globalThis.JSON.parse(json()), slots };${testing ? WARN_OF_MOCKS : ''}
  return fn;
}`
}

export const ATTACH_GETTER_CODE = `function ${ATTACH_GETTER}(object, key, json, slots) {
  const getter = globalThis.Object.getOwnPropertyDescriptor(object, key).get;
  if (getter) ${ATTACH}(getter, json, slots);
  return object;
}`

/** A tree travels as one string, which compilers and engines handle far faster than a literal. */
export function treeCode(name: string, tree: Tree): string {
  return `function ${name}() { return ${quote(JSON.stringify(tree))}; }`
}

export function quote(text: string): string {
  const escaped = text.replace(/['\\\n\r\u2028\u2029]/g, (character) =>
    character === "'" || character === '\\'
      ? `\\${character}`
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  return `'${escaped}'`
}

/** Whether a host has been here before, as when two of them are configured. */
export function isTransformed(ts: Compiler, source: TS.SourceFile): boolean {
  return source.statements.some(
    (statement) => ts.isFunctionDeclaration(statement) && statement.name?.text === ATTACH,
  )
}
