/** The format of compiled trees. Published packages hold them, so every later release reads it. */
export const TREE_VERSION = 1
/** The format of a tree that holds `try`. A release that cannot run one asks for an upgrade. */
export const LATEST_TREE_VERSION = 2

/** A function as plain JSON data: what the transformer emits and `treeOf` returns. */
export interface Tree {
  readonly version: number
  /** The name that messages use. An inline function has none. */
  readonly name?: string
  /** Relative to the project, with forward slashes. */
  readonly file: string
  /** Where `source` starts in the file, counted from 1. */
  readonly line: number
  readonly column: number
  /** The function's text, with `\n` line ends. */
  readonly source: string
  /** The name of each captured slot. */
  readonly captures: readonly string[]
  readonly root: FunctionNode
}

/** Start and end offsets into `Tree.source`. */
export type Span = readonly [start: number, end: number]

export interface Located {
  readonly at: Span
}

/**
 * Each local name in a tree, nested functions included, has its own number. A scope lists the
 * numbers that it declares, and entering it makes them afresh.
 */
interface Scoped {
  readonly locals?: readonly number[]
}

/** `locals` holds the parameters, the `var` names and `self`. */
export interface FunctionNode extends Located, Scoped {
  readonly kind: 'function'
  readonly params: readonly Element[]
  readonly rest?: Pattern
  /** The local that a nested, named function expression uses for itself. */
  readonly self?: number
  /** Set on a nested `function` or method that reads `this`, which is then its own receiver. */
  readonly ownThis?: true
  readonly body: Expression | Block
}

export type UnaryOperator = '!' | '-' | '+' | '~' | 'typeof' | 'void'
export type LogicalOperator = '&&' | '||' | '??'
export type ComparisonOperator = '===' | '!==' | '==' | '!=' | '<' | '<=' | '>' | '>='
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '**'
export type BitwiseOperator = '&' | '|' | '^' | '<<' | '>>' | '>>>'
export type BinaryOperator =
  ComparisonOperator | ArithmeticOperator | BitwiseOperator | 'in' | 'instanceof'

export interface Local extends Located {
  readonly kind: 'local'
  readonly id: number
  readonly name: string
}

/** `a.b` has a string key and `a[b]` an expression. `optional` marks `?.`. */
export interface Member extends Located {
  readonly kind: 'member'
  readonly object: Expression
  readonly key: string | Expression
  readonly optional?: true
}

/** `object.#name`. The slot's thunk takes the object: `(o) => o.#name`. */
export interface PrivateMember extends Located {
  readonly kind: 'private'
  readonly object: Expression
  readonly slot: number
  readonly optional?: true
}

/** `super.key`. The slot gives the object on which the look-up starts. */
export interface SuperMember extends Located {
  readonly kind: 'super'
  readonly slot: number
  readonly key: string | Expression
}

export interface Call extends Located {
  readonly kind: 'call'
  readonly callee: Expression
  readonly args: readonly (Expression | Spread)[]
  readonly optional?: true
}

export interface Spread extends Located {
  readonly kind: 'spread'
  readonly value: Expression
}

export interface Property {
  readonly kind: 'property'
  readonly key: string | Expression
  readonly value: Expression
}

/** `a = b`, or with an operator `a += b` and `a ||= b`. */
export interface Assign extends Located {
  readonly kind: 'assign'
  readonly operator?: ArithmeticOperator | BitwiseOperator | LogicalOperator
  readonly target: Pattern | Member
  readonly value: Expression
}

export interface Update extends Located {
  readonly kind: 'update'
  readonly operator: '++' | '--'
  readonly prefix: boolean
  readonly target: Local | Member
}

/** Parentheses, `as`, `satisfies`, `!` and type arguments leave no node. */
export type Expression =
  | FunctionNode
  | Local
  | Member
  | PrivateMember
  | SuperMember
  | Call
  | Assign
  | Update
  | (Located &
      (
        | { readonly kind: 'literal'; readonly value: string | number | boolean | null }
        | { readonly kind: 'undefined' }
        | { readonly kind: 'bigint'; readonly digits: string }
        | { readonly kind: 'regexp'; readonly pattern: string; readonly flags: string }
        // A name from outside the function. An arrow function's `this` is one too.
        | { readonly kind: 'capture'; readonly slot: number }
        // The receiver of the nearest method or `function` in the tree.
        | { readonly kind: 'this' }
        // Wraps a whole optional chain: where a `?.` inside stops, this is `undefined`.
        | { readonly kind: 'chain'; readonly value: Expression }
        | {
            readonly kind: 'template'
            /** One more than `values`. */
            readonly texts: readonly string[]
            readonly values: readonly Expression[]
          }
        | { readonly kind: 'array'; readonly items: readonly (Expression | Spread)[] }
        | { readonly kind: 'object'; readonly members: readonly (Property | Spread)[] }
        | {
            readonly kind: 'new'
            readonly callee: Expression
            readonly args: readonly (Expression | Spread)[]
          }
        | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly value: Expression }
        | {
            readonly kind: 'binary'
            readonly operator: BinaryOperator
            readonly left: Expression
            readonly right: Expression
          }
        // `a && b && c` is one node, so that a long run is not a deep tree.
        | {
            readonly kind: 'logical'
            readonly operator: LogicalOperator
            readonly values: readonly Expression[]
          }
        | {
            readonly kind: 'conditional'
            readonly test: Expression
            readonly yes: Expression
            readonly no: Expression
          }
        | { readonly kind: 'sequence'; readonly values: readonly Expression[] }
        // Syntax that could not be lowered, in a function whose build must not fail.
        | {
            readonly kind: 'unsupported'
            readonly code: string
            readonly message: string
            readonly hint: string
          }
      ))

/** A parameter, or one part of a destructuring pattern. */
export interface Element {
  readonly target: Pattern
  readonly fallback?: Expression
}

export type Pattern =
  | Local
  | (Located & {
      readonly kind: 'object-pattern'
      readonly members: readonly (Element & { readonly key: string | Expression })[]
      readonly rest?: Pattern
    })
  | (Located & {
      readonly kind: 'array-pattern'
      /** `null` is a hole. */
      readonly items: readonly (Element | null)[]
      readonly rest?: Pattern
    })

/** A nested function declaration is a `declare` at the start of its block. */
export interface Block extends Located, Scoped {
  readonly kind: 'block'
  readonly body: readonly Statement[]
}

export interface Switch extends Located, Scoped {
  readonly kind: 'switch'
  readonly value: Expression
  /** The `default` clause has no test. */
  readonly cases: readonly { readonly test?: Expression; readonly body: readonly Statement[] }[]
}

/** `for…of`, or `for…in` when `keys` is set. */
export interface ForEach extends Located, Scoped {
  readonly kind: 'for-each'
  readonly label?: string
  readonly keys?: true
  readonly target: Pattern
  readonly list: Expression
  readonly body: Statement
}

/** `for (;;)` and `while`, or `do…while` when `bodyFirst` is set. */
export interface Loop extends Located, Scoped {
  readonly kind: 'loop'
  readonly label?: string
  readonly init?: readonly Statement[]
  readonly test?: Expression
  readonly update?: Expression
  readonly bodyFirst?: true
  readonly body: Statement
}

export interface Try extends Located {
  readonly kind: 'try'
  readonly body: Block
  readonly handler?: Catch
  readonly finalizer?: Block
}

export interface Catch extends Scoped {
  readonly target?: Pattern
  readonly body: Block
}

export type Statement =
  | Block
  | Try
  | Switch
  | ForEach
  | Loop
  | (Located &
      (
        | { readonly kind: 'declare'; readonly target: Pattern; readonly value?: Expression }
        | { readonly kind: 'expression'; readonly value: Expression }
        | { readonly kind: 'return'; readonly value?: Expression }
        | { readonly kind: 'throw'; readonly value: Expression }
        | { readonly kind: 'break' | 'continue'; readonly label?: string }
        | {
            readonly kind: 'if'
            readonly test: Expression
            readonly yes: Statement
            readonly no?: Statement
          }
      ))
