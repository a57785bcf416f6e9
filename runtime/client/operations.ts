/** What Prisma can do at one place in a call. */
export interface Operation {
  readonly name: string
  readonly reads?: true
  readonly creates?: true
  readonly updates?: true
  readonly deletes?: true
  /** It ties or unties rows, by their foreign key or in a table of links. */
  readonly links?: true
  /**
   * The stored rows that it takes. `related` is the row of a to-one relation, or in a list the one
   * with a unique key. Absent where it only creates.
   */
  readonly finds?: 'unique' | 'related' | 'first' | 'many'
  /** Absent for a nested write. */
  readonly gives?: 'rows' | 'count' | 'totals'
  /** The names of its arguments. A nested write may take a filter or data in place of arguments. */
  readonly takes: readonly string[] | 'filter' | 'data'
  /** A nested write that only a list has. */
  readonly needsList?: true
}

const SELECT = ['select', 'include', 'omit', 'relationLoadStrategy']
const PAGE = ['where', 'orderBy', 'cursor', 'take', 'skip']
export const TOTALS = ['_count', '_sum', '_avg', '_min', '_max'] as const
const ONE = ['where', ...SELECT]
const MANY = [...PAGE, 'distinct', ...SELECT]
const INSERT = ['data', 'skipDuplicates']
const CHANGE = ['where', 'data', 'limit']
const [reads, creates, updates, deletes, links, needsList] = Array<true>(6).fill(true)

/** The methods of a model. */
// prettier-ignore
export const CALLS = named({
  findUnique:          { reads,   finds: 'unique', gives: 'rows',   takes: ONE },
  findUniqueOrThrow:   { reads,   finds: 'unique', gives: 'rows',   takes: ONE },
  findFirst:           { reads,   finds: 'first',  gives: 'rows',   takes: MANY },
  findFirstOrThrow:    { reads,   finds: 'first',  gives: 'rows',   takes: MANY },
  findMany:            { reads,   finds: 'many',   gives: 'rows',   takes: MANY },
  count:               { reads,   finds: 'many',   gives: 'totals', takes: [...PAGE, 'select'] },
  aggregate:           { reads,   finds: 'many',   gives: 'totals', takes: [...PAGE, ...TOTALS] },
  groupBy:             { reads,   finds: 'many',   gives: 'totals', takes: [...PAGE, ...TOTALS, 'by', 'having'] },
  create:              { creates,                  gives: 'rows',   takes: ['data', ...SELECT] },
  createMany:          { creates,                  gives: 'count',  takes: INSERT },
  createManyAndReturn: { creates,                  gives: 'rows',   takes: [...INSERT, ...SELECT] },
  update:              { updates, finds: 'unique', gives: 'rows',   takes: ['data', ...ONE] },
  updateMany:          { updates, finds: 'many',   gives: 'count',  takes: CHANGE },
  updateManyAndReturn: { updates, finds: 'many',   gives: 'rows',   takes: [...CHANGE, ...SELECT] },
  upsert:     { creates, updates, finds: 'unique', gives: 'rows',   takes: ['create', 'update', ...ONE] },
  delete:              { deletes, finds: 'unique', gives: 'rows',   takes: ONE },
  deleteMany:          { deletes, finds: 'many',   gives: 'count',  takes: ['where', 'limit'] },
})

/** What a selection can ask of a relation. */
// prettier-ignore
export const SELECTED = named({
  include: { reads, finds: 'many', gives: 'rows',   takes: MANY },
  count:   { reads, finds: 'many', gives: 'totals', takes: ['where'] },
})

/** What the data of a write can do to a relation. */
// prettier-ignore
export const NESTED = named({
  create:          { creates,                            takes: 'data' },
  createMany:      { creates,                            takes: INSERT, needsList },
  connect:         { links,            finds: 'unique',  takes: 'filter' },
  connectOrCreate: { links, creates,   finds: 'unique',  takes: ['where', 'create'] },
  set:             { links,            finds: 'unique',  takes: 'filter', needsList },
  disconnect:      { links,            finds: 'related', takes: 'filter' },
  update:          { updates,          finds: 'related', takes: ['where', 'data'] },
  updateMany:      { updates,          finds: 'many',    takes: ['where', 'data'], needsList },
  upsert:          { creates, updates, finds: 'related', takes: ['where', 'create', 'update'] },
  delete:          { deletes,          finds: 'related', takes: 'filter' },
  deleteMany:      { deletes,          finds: 'many',    takes: 'filter', needsList },
})

/** The nested writes that a new row can have, and that Prisma makes before it writes a foreign key. */
export const ATTACHING = [NESTED.create, NESTED.createMany, NESTED.connect, NESTED.connectOrCreate]

export const ARGUMENTS = new Set(Object.values(CALLS).flatMap(({ takes }) => takes))

/** The methods that send text of the caller's own. */
export const RAW = ['queryRaw', 'executeRaw', 'runCommandRaw', 'findRaw', 'aggregateRaw']

export function operationIn(table: Record<string, Operation>, name: string): Operation | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined
}

export function isUpsert({ creates, updates }: Operation): boolean {
  return !!creates && !!updates
}

/** Whether its `data` is a list of new rows, which can have no nested writes. */
export function createsMany({ creates, takes }: Operation): boolean {
  return !!creates && takes.includes('skipDuplicates')
}

/** Such a write takes no nested write, and returns no list relation or count. */
export function writesMany(operation: Operation): boolean {
  return createsMany(operation) || (!operation.reads && operation.finds === 'many')
}

function named<Name extends string>(
  table: Record<Name, Omit<Operation, 'name'>>,
): Record<Name, Operation> {
  const entries = Object.entries<object>(table).map(([name, it]) => [name, { ...it, name }])
  return Object.fromEntries(entries)
}
