import type TS from 'typescript'
import type { ErrorCode } from '../../runtime/ir/error.js'
import { positionOf, type Diagnostic, type DiagnosticCode } from '../diagnostics.js'
import { displayName } from '../naming.js'
import type { Compiler, FunctionLike } from '../syntax.js'
import { tagFix, type Fix } from './fixes.js'
import { identityOf } from './project.js'

/** A diagnostic of the build, or an error that a query would throw. `file` is a full path. */
export interface Finding extends Omit<Diagnostic, 'code'> {
  readonly code: DiagnosticCode | ErrorCode
  readonly fix?: Fix | undefined
  /** The identity of the function that lacks a tree. A twin for it settles the matter. */
  readonly untagged?: string
}

type Details = Pick<Finding, 'code' | 'message' | 'hint' | 'fix' | 'untagged'>

const IGNORE = /\/[/*]\s*expressionify-ignore\b/

/** An error at a node, unless the line above holds `// expressionify-ignore`. */
function findingAt(node: TS.Node, details: Details): Finding[] {
  const source = node.getSourceFile()
  const start = node.getStart()
  const position = positionOf(source, start)
  const lines = source.getLineStarts()
  const above = source.text.slice(lines[position.line - 2] ?? 0, lines[position.line - 1])
  if (IGNORE.test(above)) return []
  const file = source.fileName
  return [{ ...details, severity: 'error', file, start, end: node.end, ...position }]
}

function nameOf(ts: Compiler, fn: FunctionLike): string | undefined {
  const name = displayName(ts, { node: fn, reason: 'tag', strict: true })
  return name === 'default' ? undefined : name
}

function lackOfTree(ts: Compiler, fn: FunctionLike): Omit<Details, 'code' | 'message'> {
  const name = nameOf(ts, fn)
  const hint = `Add /** @expressionify */ above ${name ?? 'it'}, or give it a twin with translate().`
  return { hint, fix: tagFix(ts, fn, name), untagged: identityOf(fn) }
}

export function untaggedCall(ts: Compiler, at: TS.Node, fn: FunctionLike): Finding[] {
  const name = nameOf(ts, fn)
  const message = `This hands the row to ${name ? `${name}(), which` : 'a function that'} has no @expressionify tag, so the database cannot run it.`
  return findingAt(at, { code: 'untagged-call', message, ...lackOfTree(ts, fn) })
}

export function notTransformed(ts: Compiler, at: TS.Node, fn: FunctionLike): Finding[] {
  const name = nameOf(ts, fn)
  const message = `${name ? `${name}()` : 'This function'} has no @expressionify tag, so the database cannot run it.`
  return findingAt(at, { code: 'not-transformed', message, ...lackOfTree(ts, fn) })
}

export function identityComparison(at: TS.BinaryExpression, shape: 'date' | 'decimal'): Finding[] {
  const operator = at.operatorToken.getText()
  return findingAt(at, {
    code: 'identity-comparison',
    message: `${operator} asks whether two ${shape === 'date' ? 'Dates' : 'Decimals'} are the same object, whatever their values.`,
    hint:
      shape === 'date'
        ? `Compare the times: a.getTime() ${operator} b.getTime().`
        : `Write ${operator.startsWith('!') ? '!' : ''}a.equals(b).`,
  })
}
