import type { Site } from '../call/site.js'
import type { Settings } from '../settings.js'
import type { Markers } from '../statements/markers.js'

/** What the translation of one call shares. */
export interface Translating {
  readonly settings: Settings
  readonly markers: Markers
  /** Whether another extension is going to see the translated arguments. */
  readonly isShared: boolean
  /** By the first site of a statement: how much of its room the predicates so far have taken. */
  statements?: Map<Site, { bound: number }>
  /** Whether the top-level AND has been given something that the caller did not put there. */
  isNarrowed?: boolean
  /** Whether an included relation is sorted by SQL, which takes a statement of its own. */
  sortsRelation?: boolean
}
