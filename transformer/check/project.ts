import { readFileSync } from 'node:fs'
import type TS from 'typescript'
import { analyze, type Analysis } from '../analyze.js'
import { mayNeedTransform } from '../find/prefilter.js'
import { projectPath } from '../project-path.js'
import { unwrap, type Compiler, type FunctionLike } from '../syntax.js'

/** A program, with the compiler that made it. */
export interface Project {
  readonly ts: Compiler
  readonly checker: TS.TypeChecker
  /** The user's own source files. */
  readonly files: readonly TS.SourceFile[]
}

export function projectOf(ts: Compiler, program: TS.Program): Project {
  const files = program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && !/\/node_modules\/|\.json$/.test(file.fileName))
  return { ts, checker: program.getTypeChecker(), files }
}

// An editor keeps the same object for a file until it is edited.
const analyses = new WeakMap<TS.SourceFile, Analysis>()

export function analysisOf({ ts }: Project, file: TS.SourceFile): Analysis {
  let analysis = analyses.get(file)
  if (!analysis) {
    analysis = mayNeedTransform(file.text)
      ? analyze(ts, file, projectPath(file.fileName))
      : { sites: [], diagnostics: [] }
    analyses.set(file, analysis)
  }
  return analysis
}

/** Whether a function gets a tree, or is part of another one's. */
export function hasTree(project: Project, fn: FunctionLike): boolean {
  const { sites } = analysisOf(project, fn.getSourceFile())
  return sites.some(({ node }) => node.pos <= fn.pos && fn.end <= node.end)
}

/** Names a function in a way that holds from one program to the next. */
export function identityOf(fn: FunctionLike): string {
  return `${fn.getSourceFile().fileName}:${fn.pos}`
}

/** What a name stands for, behind any imports and re-exports. */
export function symbolAt({ ts, checker }: Project, node: TS.Node): TS.Symbol | undefined {
  const symbol =
    ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node)
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
}

const runtimeFiles = new Map<string, boolean>()

/** Whether this package's runtime declares a node, wherever and under whatever name it is installed. */
export function isFromPackage(node: TS.Node | undefined): boolean {
  const path = node?.getSourceFile().fileName ?? ''
  if (!runtimeFiles.has(path)) {
    const root = /^(.*)\/runtime\//.exec(path)?.[1]?.replace(/\/dist\/(?:esm|cjs)$/, '')
    runtimeFiles.set(path, root !== undefined && packageNameAt(root) === 'prisma-expressionify')
  }
  return runtimeFiles.get(path) === true
}

function packageNameAt(folder: string): unknown {
  try {
    return (JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')) as { name?: unknown }).name
  } catch {
    return undefined
  }
}

/** The name of the function of this package that a call calls. */
export function packageFunction(project: Project, call: TS.CallExpression): string | undefined {
  const { ts } = project
  const callee = unwrap(ts, call.expression)
  const isNamed = ts.isIdentifier(
    ts.isPropertyAccessExpression(callee) ? callee.expression : callee,
  )
  const symbol = isNamed ? symbolAt(project, callee) : undefined
  const declaration = symbol?.declarations?.[0]
  return declaration && ts.isFunctionDeclaration(declaration) && isFromPackage(declaration)
    ? symbol?.name
    : undefined
}
