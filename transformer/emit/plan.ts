import type TS from 'typescript'
import { WAKE_SIGNAL } from '../../runtime/ir/attachment.js'
import type { Capture } from '../lower/context.js'
import type { Lowered } from '../lower/lower.js'
import { nameSource } from '../naming.js'
import { hasModifier, pathOf, unwrap, type Compiler, type FunctionLike } from '../syntax.js'
import { attachToMember, baseClassOf, superCode } from './classes.js'
import { asItIs, SEPARATOR, uncounted, type Hide } from './coverage.js'
import { HOLE, PURE, type Edit } from './edit.js'
import { keyCode, spell } from './keys.js'
import {
  ATTACH,
  ATTACH_GETTER,
  ATTACH_GETTER_CODE,
  ATTACH_HOISTED,
  attachCode,
  treeCode,
} from './support.js'

// Without the `typeof`, V8 makes a generic comparison, which slows a small helper by a tenth.
const WAKE = `if (typeof this === 'string' && this === '${WAKE_SIGNAL}') return ${ATTACH_HOISTED}();`

/** What the hosts of test runners ask for. */
export interface TestOptions {
  /** Whether the output is for a test runner. */
  readonly testing?: boolean
  /** Whether coverage may be measured on the output, and so must not count what is added. */
  readonly coverage?: boolean
}

export interface PlanOptions extends TestOptions {
  /** Whether the output is an ES module. */
  readonly esm: boolean
}

/** What every host inserts into a file so that its functions carry their trees. */
export function plan(
  ts: Compiler,
  source: TS.SourceFile,
  sites: readonly (Lowered & { readonly node: FunctionLike })[],
  options: PlanOptions,
): Edit[] {
  const hide = hiderFor(options)
  const edits: Edit[] = []
  const hoisted: Edit[] = []
  const trees: string[] = []
  const wakes = options.esm && source.statements.some((statement) => mayStartCycle(ts, statement))

  for (const { node, tree, captures } of sites) {
    // Nothing can take hold of a private getter's function; reading it runs it natively.
    if (ts.isGetAccessor(node) && ts.isPrivateIdentifier(node.name)) continue
    const treeName = `${ATTACH}Tree${trees.length + 1}`
    trees.push(treeCode(treeName, tree))
    const slots = captures.map((capture) => hide(slotCode(ts, node, capture)))
    // Compilers keep a comment before an argument, and not all keep one before an array's item.
    const list = options.coverage
      ? `globalThis.Array.of(${slots.join(', ')})`
      : `[${slots.join(', ')}]`
    const rest = `${treeName}, ${list}`
    const references = referencesOf(ts, node, captures)
    for (const edit of attach(ts, node, rest, options)) {
      const sleeps = wakes && edit.node === source && ts.isFunctionDeclaration(node)
      ;(sleeps ? hoisted : edits).push({ ...edit, references })
      if (!sleeps) continue
      edits.push({ kind: 'statements', node: node.body, code: hide(WAKE), references: [] })
    }
  }
  if (trees.length === 0) return []

  const support = [attachCode(options.testing ?? false)]
  if (sites.some(({ node }) => ts.isGetAccessor(node))) support.push(ATTACH_GETTER_CODE)
  if (hoisted.length > 0) {
    edits.push({
      kind: 'statements',
      node: source,
      code: hide(`${ATTACH_HOISTED}();`),
      references: [],
    })
    const body = hoisted.map(({ code }) => `  ${code}\n`).join('')
    support.push(`function ${ATTACH_HOISTED}() {\n${body}}`)
  }
  const references = hoisted.flatMap((edit) => edit.references)
  const code = [...support, ...trees].map(hide).join('\n')
  edits.push({
    kind: 'end',
    node: source,
    code: options.coverage ? SEPARATOR + code : code,
    references,
  })
  return edits
}

function hiderFor({ coverage }: PlanOptions): Hide {
  return coverage ? uncounted : asItIs
}

/** Only through an import can another module run between this one's hoisting and its start. */
function mayStartCycle(ts: Compiler, statement: TS.Statement): boolean {
  if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return false
  const typeOnly = ts.isImportDeclaration(statement)
    ? statement.importClause?.isTypeOnly
    : statement.isTypeOnly
  const from = statement.moduleSpecifier
  if (typeOnly || !from || !ts.isStringLiteral(from)) return false
  return !/^(?:node:|(?:prisma-expressionify|@prisma\/client)(?:\/|$))/.test(from.text)
}

function slotCode(ts: Compiler, fn: FunctionLike, { kind, name }: Capture): string {
  switch (kind) {
    case 'value':
      return `() => ${name}`
    case 'private':
      return `(__o) => __o.${name}`
    case 'super':
      return `() => ${superCode(ts, fn)}`
  }
}

function referencesOf(ts: Compiler, fn: FunctionLike, captures: readonly Capture[]): TS.Node[] {
  const references = captures.map(({ kind, node }) => {
    if (kind === 'super') return baseClassOf(ts, fn) ?? node
    return ts.isTypeOfExpression(node) ? unwrap(ts, node.expression) : node
  })
  const name = nameSource(ts, fn)
  if (typeof name === 'object' && ts.isComputedPropertyName(name)) references.push(name.expression)
  return references.filter((node) => pathOf(ts, node) !== undefined)
}

type Insertion = Omit<Edit, 'references'>

function attach(ts: Compiler, node: FunctionLike, rest: string, options: PlanOptions): Insertion[] {
  if (ts.isFunctionDeclaration(node)) return attachToDeclaration(ts, node, rest, options)
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) {
    const exported = options.coverage && attachAfterExport(ts, node, rest)
    return [
      exported || { kind: 'wrap-expression', node, code: wrapLiteral(ts, node, rest, options) },
    ]
  }
  if (ts.isClassLike(node.parent)) return [attachToMember(ts, node, rest, hiderFor(options))]
  if (ts.isGetAccessor(node)) {
    const code = `${PURE} ${ATTACH_GETTER}(${HOLE}, ${keyCode(ts, node.name)}, ${rest})`
    return [{ kind: 'wrap-expression', node: node.parent, code }]
  }
  // In place, because a later spread may put another function under the same key.
  const { key, read } = spell(ts, node.name)
  const code = `${key}: ${pureCall(ts, node, `${ATTACH}({ ${HOLE} }${read}, ${rest})`, options)}`
  return [{ kind: 'wrap-method', node, code }]
}

function attachToDeclaration(
  ts: Compiler,
  node: TS.FunctionDeclaration,
  rest: string,
  options: PlanOptions,
): Insertion[] {
  const { parent } = node
  const { esm } = options
  const statement = (fn: string): string => hiderFor(options)(`${ATTACH}(${fn}, ${rest});`)
  if (node.name) {
    return [{ kind: 'statements', node: parent, code: statement(node.name.text) }]
  }
  // TypeScript's own CommonJS output calls this function `default_1`.
  const taken = node.getSourceFile().text.includes('default_1')
  const name = esm || taken ? `${ATTACH}Default` : 'default_1'
  const renamed = `globalThis.Object.defineProperty(${name}, 'name', { value: 'default' })`
  return [
    { kind: 'name', node, code: name },
    { kind: 'statements', node: parent, code: statement(esm ? renamed : name) },
  ]
}

/**
 * In CommonJS the compiler makes two statements of `export const f = () => …`, and one if the
 * function is wrapped. Istanbul counts them, so for its sake such a function stays bare.
 */
function attachAfterExport(ts: Compiler, node: FunctionLike, rest: string): Insertion | undefined {
  const { parent: variable } = node
  if (!ts.isVariableDeclaration(variable) || !ts.isIdentifier(variable.name)) return undefined
  const statement = variable.parent.parent
  const isExported =
    ts.isVariableStatement(statement) &&
    ts.isSourceFile(statement.parent) &&
    statement.declarationList.declarations.length === 1 &&
    hasModifier(ts, statement, ts.SyntaxKind.ExportKeyword)
  if (!isExported) return undefined
  const self = node.name?.getText() ?? variable.name.text
  const code = uncounted(`void ((${self}) => ${ATTACH}(${self}, ${rest}))(${variable.name.text});`)
  return { kind: 'after', node: statement, code: SEPARATOR + code }
}

function wrapLiteral(ts: Compiler, node: FunctionLike, rest: string, options: PlanOptions): string {
  if (node.name && ts.isIdentifier(node.name)) {
    // The slots stand outside the function, where its own name is not in scope.
    const self = node.name.text
    return `${PURE} (${hiderFor(options)(`(${self}) => ${ATTACH}(${self}, ${rest})`)})(${HOLE})`
  }
  const name = nameSource(ts, node)
  if (!name || (name === 'default' && !options.esm)) return `${PURE} ${ATTACH}(${HOLE}, ${rest})`
  // As an argument the function would lose the name that its holder gives it.
  const { key, read } = spell(ts, name)
  return pureCall(ts, node, `${ATTACH}({ ${key}: ${HOLE} }${read}, ${rest})`, options)
}

/** Bundlers take a property read for a side effect, so at the top level a pure call hides it. */
function pureCall(ts: Compiler, node: TS.Node, call: string, { coverage }: PlanOptions): string {
  // No hint could hide this function without hiding the user's, which is inside it.
  if (coverage) return call
  const runsOnce = !ts.findAncestor(node.parent, (outer) => ts.isFunctionLike(outer))
  return runsOnce ? `${PURE} (() => ${call})()` : call
}
