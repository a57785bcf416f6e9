import type { Filter, Row } from '../../ir/filter.js'
import type { Field, Model } from '../../ir/model.js'
import { isJson } from '../../schema/relations.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { nodesIn } from '../../targets/prisma/nodes.js'
import { tagged, type TextMode, type Where } from '../../targets/prisma/target.js'
import type { Site } from '../call/site.js'
import type { Embedding } from '../embedding.js'
import { adviseAdapter } from '../private/version.js'
import type { Settings } from '../settings.js'

/**
 * The SQL that one step adds to a call. Each part stands in the `where` as a marker, which the
 * adapter from `withSql` replaces. Every use ends in `settle` or `release`.
 */
export interface Markers {
  readonly settings: Settings
  /** Only under `withSql`. */
  embedding(): Embedding
  isUsed(): boolean
  /** Waits for the call, and then releases the markers, also those that were made meanwhile. */
  settle(this: void, sent: PromiseLike<unknown>): Promise<unknown>
  release(this: void): void
  releasingOnError<T>(work: () => T): T
}

export function markersOf(settings: Settings, { options, rows }: Site): Markers {
  let embedding: Embedding | undefined
  const release = (): void => embedding?.release()
  return {
    settings,
    embedding: () => (embedding ??= settings.embedder!.open({ take: options?.take, data: rows })),
    isUsed: () => !!embedding,
    settle(query) {
      const sent = Promise.resolve(query)
      if (!settings.embedder) return sent
      const settle = (): Promise<unknown> => embedding?.settle(sent) ?? sent
      return sent.then(settle, settle)
    },
    release,
    releasingOnError(work) {
      try {
        return work()
      } catch (error) {
        release()
        throw settings.lacksAdapter ? adviseAdapter(error) : error
      }
    },
  }
}

/** Whether a site's rows may be fetched with their parent's, as those of an `include` are. */
export function mayBeJoined({ relation, operation }: Site): boolean {
  return !!relation && operation.finds === 'many' && operation.gives !== 'totals'
}

/** A `where` that stands for a filter's SQL. Only under `withSql`. */
export function markerFor(
  markers: Markers,
  isJoined: boolean,
  filter: Filter,
  row: Row,
  text: TextMode,
): Where {
  const marker = markers.embedding().embed(filter, row, text)
  if (!markers.settings.joinsRelations || !isJoined) return marker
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
  if (isJson(field)) return { [field.name]: { equals: tagged('Enum', 'DbNull') } }
  return { [field.name]: type === 'Boolean' ? true : { in: [] } }
}
