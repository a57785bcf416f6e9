import type { AnyFunction } from '../../ir/attachment.js'
import type { Model, RelationField } from '../../ir/model.js'
import type { Where } from '../../targets/prisma/target.js'
import type { Operation } from '../operations.js'
import { narrowed, type Args } from './objects.js'

// The typed form of a call. `parse.ts` makes it, every step works on it, and `write.ts` turns it
// back into arguments. It shares no object with the caller except Json values, and holds nothing
// that Prisma reads in another way than it looks: no getter, `toJSON`, inherited key or `undefined`.

/** One place where a call reads or writes the rows of a model. The call itself is the outermost. */
export interface Site {
  readonly model: Model
  readonly operation: Operation
  /** The field of the parent site that leads here. */
  readonly relation?: RelationField | undefined
  /** Prisma's own shape, with only known keys. Until it is translated, a part may be a function. */
  readonly where?: Where | undefined
  readonly having?: Where | undefined
  readonly cursor?: Where | undefined
  /** A function that is the whole `where`, until it is translated. */
  readonly predicate?: AnyFunction | undefined
  /** Whether `where` holds a predicate or a rule. Without one, it keeps Prisma's own behaviour. */
  readonly holdsPredicate?: boolean | undefined
  readonly selection?: Selection | undefined
  readonly create?: Data | undefined
  /** The columns of each row of a `createMany`. */
  readonly rows?: readonly Args[] | undefined
  readonly update?: Data | undefined
  /** A function that is the data of an update, until it is translated. */
  readonly change?: AnyFunction | undefined
  /** Set on a to-one `update` that was given its data alone, as other extensions expect to see it. */
  readonly isBare?: boolean | undefined
  /** `orderBy`, `take` and the other arguments that hold no site. */
  readonly options?: Args | undefined
}

export interface Selection {
  /** With `select`, only what is picked comes back. Otherwise the picks change the usual columns. */
  readonly isExplicit: boolean
  readonly picks: readonly Pick[]
  /** A function that is the whole `select`, until it is planned. */
  readonly project?: AnyFunction | undefined
}

export type Pick = { readonly name: string } & (
  | { readonly kind: 'column'; readonly isReturned: boolean }
  | { readonly kind: 'relation'; readonly site: Site }
  | { readonly kind: 'counts'; readonly sites: readonly Site[] }
  // Part of a composite type, or a name that another extension is still going to take out.
  | {
      readonly kind: 'other'
      readonly under: 'select' | 'include' | 'omit'
      readonly value: unknown
    }
)

export interface Data {
  readonly columns: Args
  /** In the order given, which is the order in which Prisma makes them. */
  readonly writes: readonly Writes[]
}

/** The items of one nested write, such as each filter in `posts: { connect: [a, b] }`. */
export interface Writes {
  readonly relation: RelationField
  readonly operation: Operation
  readonly items: readonly Site[]
  readonly isList: boolean
}

/** A site, with what surrounds it. */
export interface Place {
  readonly site: Site
  readonly parent?: Place | undefined
  /** For a nested write: the data that holds it, and the items among which it stands. */
  readonly data?: Data | undefined
  readonly writes?: Writes | undefined
}

/** The call with each site changed, from the outside in. */
export function mapSites(call: Site, change: (place: Place) => Site): Site {
  return visit({ site: call }, change)
}

function visit(place: Place, change: (place: Place) => Site): Site {
  const site = change(place)
  const { selection, create, update } = site
  if (!create && !update && !selection?.picks.some(({ kind }) => kind !== 'column')) return site
  const inPick = (pick: Pick): Pick => {
    const selected = (site: Site): Site => visit({ site, parent: place }, change)
    if (pick.kind === 'relation') return { ...pick, site: selected(pick.site) }
    return pick.kind === 'counts' ? { ...pick, sites: pick.sites.map(selected) } : pick
  }
  const inData = (data: Data): Data => ({
    columns: data.columns,
    writes: data.writes.map((writes) => {
      const items = writes.items.map((site) => visit({ site, parent: place, data, writes }, change))
      return { ...writes, items }
    }),
  })
  return changed(site, {
    create: create && inData(create),
    update: update && inData(update),
    selection: selection && { ...selection, picks: selection.picks.map(inPick) },
  })
}

export function placesOf(call: Site): Place[] {
  const places: Place[] = []
  mapSites(call, (place) => {
    places.push(place)
    return place.site
  })
  return places
}

/** `{ ...site, ...parts }`, which V8 takes microseconds for where `parts` has a new key. */
export function changed(site: Site, parts: Partial<Site>): Site {
  return Object.assign({}, site, parts)
}

/** The site, for only the rows that also meet some predicates or rules. */
export function narrowedSite(site: Site, conditions: readonly Where[]): Site {
  if (conditions.length === 0) return site
  return changed(site, { where: narrowed(site.where, conditions), holdsPredicate: true })
}

/** Whether the site's `where` must name one row by a unique key. */
export function takesUniqueKey({ operation: { finds }, relation }: Site): boolean {
  return finds === 'unique' || (finds === 'related' && !!relation?.list)
}

/** The data of an update or a create that has no nested write. */
export function setting(columns: Args): Data {
  return { columns, writes: [] }
}
