import type TS from 'typescript'
import type { Complaint } from '../diagnostics.js'
import type { Compiler } from '../syntax.js'

const MOVE_OUT =
  'Move it into an untagged function, and call that with values that do not come from the row.'

export function unsupported(what: string, hint = MOVE_OUT): Complaint {
  return { code: 'unsupported-syntax', message: `A translated function cannot use ${what}.`, hint }
}

export const ASYNC: Complaint = {
  code: 'async-function',
  message: 'A translated function cannot be async: the database cannot wait for a promise.',
  hint: 'Await the value before the query, and pass it in as an argument or a captured variable.',
}

export const GENERATOR: Complaint = {
  code: 'generator-function',
  message: 'A translated function cannot be a generator.',
  hint: 'Return an array instead of yielding.',
}

export const MAX_DEPTH = 600

export const TOO_DEEP: Complaint = {
  code: 'too-complex',
  message: `This code is nested more than ${MAX_DEPTH} levels deep.`,
  hint: 'Split it into several tagged functions, or keep the cases in a list.',
}

export function capturedAssignment(name: string): Complaint {
  return {
    code: 'captured-assignment',
    message: `A translated function cannot assign to ${name}, which is declared outside it: the database would not run the assignment for each row.`,
    hint: 'Declare the variable inside the function, or assign to it before the query.',
  }
}

/** For syntax that has no node in the tree. */
export function complaintAbout(ts: Compiler, node: TS.Node): Complaint {
  switch (node.kind) {
    case ts.SyntaxKind.AwaitExpression:
      return ASYNC
    case ts.SyntaxKind.YieldExpression:
      return GENERATOR
    case ts.SyntaxKind.ClassDeclaration:
    case ts.SyntaxKind.ClassExpression:
      return unsupported('a class of its own', 'Declare the class outside the function.')
    case ts.SyntaxKind.EnumDeclaration:
      return unsupported('an enum of its own', 'Declare the enum outside the function.')
    case ts.SyntaxKind.TaggedTemplateExpression:
      return unsupported('a tagged template', 'Keep its result in a constant outside the function.')
    case ts.SyntaxKind.JsxElement:
    case ts.SyntaxKind.JsxSelfClosingElement:
    case ts.SyntaxKind.JsxFragment:
      return unsupported('JSX', 'Return plain data, and render it after the query.')
    case ts.SyntaxKind.DeleteExpression:
      return unsupported('delete', 'Leave the key out instead: const { key, ...rest } = object.')
    case ts.SyntaxKind.WithStatement:
      return unsupported('with', 'Name the object in each property access.')
    case ts.SyntaxKind.GetAccessor:
    case ts.SyntaxKind.SetAccessor:
      return unsupported('an accessor in an object literal', 'Use a plain property or a method.')
    case ts.SyntaxKind.LabeledStatement:
      return unsupported('a label on anything but a loop', 'Use an early return instead.')
    case ts.SyntaxKind.OmittedExpression:
      return unsupported('an array with a hole', 'Write undefined in the gap.')
    case ts.SyntaxKind.ImportKeyword:
      return unsupported('import()', 'Import the module at the top of the file.')
    case ts.SyntaxKind.MetaProperty:
      return unsupported('new.target', 'Pass what you need as an argument.')
    case ts.SyntaxKind.SuperKeyword:
      return unsupported('super here', 'Use super only in a tagged method of a class.')
    default:
      return unsupported('this syntax')
  }
}
