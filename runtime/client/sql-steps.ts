import type { Origin } from '../ir/error.js'
import type { Field, Model } from '../ir/model.js'
import type { Args } from './call/objects.js'
import type { Pending } from './call/pending.js'
import type { Site } from './call/site.js'
import type { OrderEntry, Totalling } from './embedding.js'
import type { Settings } from './settings.js'
import type { Markers } from './statements/markers.js'
import type { Session } from './transactions/session.js'
import type { Translating } from './translate/context.js'

/** The parts of a call's steps that put SQL in it. They come with `withSql`, so other apps do not bundle them. */
export interface SqlSteps {
  /** Sorts a site by keys of which some need SQL. `origin` is that of the first. */
  sort(
    context: Translating,
    site: Site,
    keys: readonly OrderEntry[],
    origin: Origin | undefined,
  ): Site
  /** For a call in which `sort` has sorted a relation. */
  withoutJoins(settings: Settings, call: Site): Site
  /** Whether `list` can stand for an `in` or a `notIn` with these values. */
  canBecomeSql(field: Field, values: readonly unknown[]): boolean
  list(
    markers: Markers,
    site: Site,
    model: Model,
    field: Field,
    values: readonly unknown[],
    isAmong: boolean,
  ): Args
  total(markers: Markers, call: Site): { call: Site; finish: Totalling['finish'] }
  update(
    this: void,
    settings: Settings,
    call: Site,
    pending: readonly Pending[],
    session: Session,
  ): Promise<unknown>
}

export function sqlStepsOf({ embedder }: Settings): SqlSteps | undefined {
  return embedder?.steps as SqlSteps | undefined
}
