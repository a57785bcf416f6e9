export { treeOf } from './tree/attachment.js'
export { ExpressionifyError, type ErrorCode } from './tree/error.js'
export type { Tree } from './tree/tree.js'
