/** Keys that hold a filter, wherever they stand. */
export const FILTER_KEYS: ReadonlySet<string> = new Set(['where', 'AND', 'OR', 'NOT'])

/** Keys that hold a function only in the argument of a call named like a Prisma operation. */
export const OPERATION_KEYS: ReadonlySet<string> = new Set([
  'orderBy',
  'select',
  'having',
  'cursor',
  // Nested writes take their filter with no `where` around it.
  'deleteMany',
  'delete',
  'disconnect',
  'connect',
  'set',
])

/** Keys of an update whose whole value may be a function. What an object there holds is data. */
export const UPDATE_KEYS: ReadonlySet<string> = new Set(['data', 'update'])

export const KEYS: ReadonlySet<string> = new Set([
  ...FILTER_KEYS,
  ...OPERATION_KEYS,
  ...UPDATE_KEYS,
])

export const UPDATES: ReadonlySet<string> = new Set([
  'update',
  'updateMany',
  'updateManyAndReturn',
  'upsert',
])

export const OPERATIONS: ReadonlySet<string> = new Set([
  'aggregate',
  'count',
  'create',
  'createManyAndReturn',
  'delete',
  'deleteMany',
  'findFirst',
  'findFirstOrThrow',
  'findMany',
  'findUnique',
  'findUniqueOrThrow',
  'groupBy',
  ...UPDATES,
])

/** For each function of this package, the `slice` of its arguments that holds translatable code. */
export const TRANSLATED_ARGUMENTS = new Map<string, readonly [start: number, end?: number]>([
  ['and', [0]],
  ['asc', [0, 1]],
  ['desc', [0, 1]],
  ['explain', [1, 2]],
  ['expr', [0, 1]],
  ['expressionify', [0, 1]],
  ['not', [0, 1]],
  ['or', [0]],
  ['restrict', [0, 1]],
  ['serialize', [0, 1]],
  ['toElasticsearch', [0, 1]],
  ['toMongo', [0, 1]],
  ['toSql', [1, 2]],
  ['toWhere', [1, 2]],
  ['translate', [1, 2]],
  ['treeOf', [0, 1]],
  ['validate', [1]],
])

/** The functions of this package whose result stands for the functions that they are given. */
export const COMBINATORS: ReadonlySet<string> = new Set(['and', 'or', 'not', 'asc', 'desc', 'expr'])
