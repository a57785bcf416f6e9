import type { Filter, Row } from '../../ir/filter.js'
import type { Field, Model } from '../../ir/model.js'
import { nodesIn } from '../../targets/prisma/nodes.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { tagged, type TextMode, type Where } from '../../targets/prisma/target.js'
import type { Args } from '../arguments/objects.js'
import type { Site } from '../arguments/walk.js'
import type { Embedding } from '../embedding.js'
import type { Settings } from '../settings.js'

/** The work on one call's arguments. */
export interface Query {
  readonly settings: Settings
  readonly operation: string
  readonly args: unknown
  /** Whether another extension is going to see the translated arguments. */
  readonly shared: boolean
  /** The values that predicates bind in the call's own statement. */
  bound: number
  /** The same for its other statements, by `statementOf`. */
  statements?: Map<object, { bound: number }>
  /** Whether the call has a filter beside a predicate that is its whole `where`. */
  hasOtherFilter?: boolean
  /** Present once some part of the query has become SQL. */
  embedding?: Embedding
  /** Whether a `select` is a function. */
  projects?: boolean
  /** Whether the top-level AND has been given something that the caller did not put there. */
  isNarrowed?: boolean
  /** Whether an included relation is sorted by SQL, which takes a statement of its own. */
  sortsRelation?: boolean
}

/** Only under `withSql`. */
export function embeddingOf(query: Query): Embedding {
  return (query.embedding ??= query.settings.embedder!.open(query.args as Args | undefined))
}

/** A `where` that stands for a filter's SQL. Only under `withSql`. */
export function embedAt(
  query: Query,
  site: Pick<Site, 'operation' | 'parent'>,
  filter: Filter,
  row: Row,
  text: TextMode,
): Where {
  const marker = embeddingOf(query).embed(filter, row, text)
  // The rows of a nested updateMany or deleteMany may be fetched first, as an `include` would.
  const isFetched = site.operation === 'include' || (site.parent && site.operation.endsWith('Many'))
  if (!query.settings.joinsRelations || !isFetched) return marker
  // A joined relation is filtered in a derived table, with only the columns that the filter names.
  const named = [...columnsRead(filter, row)].map(mention)
  return { OR: [marker, { AND: [constantWhere(row.model!, false), ...named] }] }
}

function columnsRead(filter: Filter, row: Row): Set<Field> {
  const model = row.model as Model
  const names = nodesIn(filter).flatMap((node) => {
    const field = node.kind === 'column' && node.row.id === row.id && node.fields[0]
    if (!field) return []
    if (field.kind !== 'relation') return [field.name]
    return field.link.kind === 'keys' ? field.link.own : model.key
  })
  return new Set(names.flatMap((name) => model.fields.get(name) ?? []))
}

/** Any condition that Prisma takes for the field. */
function mention(field: Field): Where {
  const type = field.kind === 'scalar' && field.type
  if (field.list) return { [field.name]: { isEmpty: true } }
  if (type === 'Json') return { [field.name]: { equals: tagged('Enum', 'DbNull') } }
  return { [field.name]: type === 'Boolean' ? true : { in: [] } }
}
