import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, test } from 'vitest'

test('filters and queries fit the types of the official clients', () => {
  const file = fileURLToPath(new URL('./fixtures/store-clients.ts', import.meta.url))
  const program = ts.createProgram([file], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
  })
  const problems = program.getSemanticDiagnostics(program.getSourceFile(file))
  expect(
    problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([])
})
