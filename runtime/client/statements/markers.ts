import type { Filter, Row } from '../../ir/filter.js'
import type { TextMode, Where } from '../../targets/prisma/target.js'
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
  embedding(this: void): Embedding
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
  const { joinsRelations, embedder } = markers.settings
  return joinsRelations && isJoined ? embedder!.forJoin(marker, filter, row) : marker
}
