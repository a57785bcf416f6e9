/** Keys that hold a function only in the argument of a call named like a Prisma operation. */
export const OPERATION_KEYS: ReadonlySet<string> = new Set([
  'orderBy',
  'select',
  'having',
  // Nested writes take their filter with no `where` around it.
  'deleteMany',
  'delete',
  'disconnect',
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
  'update',
  'updateMany',
  'updateManyAndReturn',
  'upsert',
])
