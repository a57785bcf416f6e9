import type TS from 'typescript'
import type { Compiler } from '../syntax.js'
import { reportToCompiler } from './compiler-errors.js'
import { treeTransformer } from './tree-transformer.js'

/** The part of ts-patch's third argument that is used here. */
export interface TransformerExtras {
  readonly ts: Compiler
  addDiagnostic(diagnostic: TS.Diagnostic): unknown
}

/**
 * The transformer for ts-patch, which `tspc` loads from tsconfig.json.
 *
 * @example
 * { "compilerOptions": { "plugins": [{ "transform": "prisma-expressionify/transformer" }] } }
 */
export default function transformer(
  _program: TS.Program,
  _config: unknown,
  extras: TransformerExtras,
): TS.TransformerFactory<TS.SourceFile> {
  const ts = compilerOf(extras)
  return treeTransformer(ts, (diagnostics, source) =>
    reportToCompiler(ts, diagnostics, source, (error) => extras.addDiagnostic(error)),
  )
}

function compilerOf(extras: TransformerExtras | undefined): Compiler {
  const ts = extras?.ts
  if (!ts) {
    throw new Error(
      'prisma-expressionify/transformer must be loaded by ts-patch, from "plugins" in tsconfig.json, ' +
        'with no "type" in its entry. For other build tools, run `npx expressionify init`.',
    )
  }
  if (parseInt(ts.version) < 5 || /^5\.[0-8]\./.test(ts.version)) {
    throw new Error(
      `prisma-expressionify needs TypeScript 6 or 5.9 under tspc, and found ${ts.version}. ` +
        'Run `npm install -D typescript@6 ts-patch@4`, or keep your compiler and build with ' +
        '`tsc && expressionify transform dist`.',
    )
  }
  return ts
}
