import { changed, type Pick, type Selection, type Site } from './site.js'

/** The selection of a site that has none: the usual columns. */
export const USUAL: Selection = { isExplicit: false, picks: [] }

export function selecting(names: Iterable<string>): Selection {
  return { isExplicit: true, picks: Array.from(names, (name) => column(name, true)) }
}

export function column(name: string, isReturned: boolean): Pick {
  return { kind: 'column', name, isReturned }
}

function pickOf(selection: Selection | undefined, name: string): Pick | undefined {
  return selection?.picks.find((pick) => pick.name === name)
}

/** The sites of the relations that a site fetches. */
export function includedIn({ selection = USUAL }: Site): Site[] {
  return selection.picks.filter((pick) => pick.kind === 'relation').map(({ site }) => site)
}

/** The sites of the relations that a site counts. */
export function countedIn({ selection = USUAL }: Site): Site[] {
  return selection.picks.flatMap((pick) => (pick.kind === 'counts' ? pick.sites : []))
}

/** The selection with a pick in the place of the one that has its name, or else at the end. */
export function withPick(selection: Selection, pick: Pick): Selection {
  const at = selection.picks.findIndex(({ name }) => name === pick.name)
  const picks = at < 0 ? [...selection.picks, pick] : selection.picks.with(at, pick)
  return { ...selection, picks }
}

/** `omitted` is the client's own `omit` option for the model. */
export function returns(selection: Selection, name: string, omitted: object = {}): boolean {
  const pick = pickOf(selection, name)
  if (pick) return pick.kind !== 'column' || pick.isReturned
  return !selection.isExplicit && !Reflect.get(omitted, name)
}

/** The site, made to return some columns, and those of them that it did not return before. */
export function withColumns(
  site: Site,
  names: Iterable<string>,
  omitted: object | undefined,
): [site: Site, added: string[]] {
  const { selection = USUAL } = site
  const added = [...new Set(names)].filter((name) => !returns(selection, name, omitted))
  if (added.length === 0) return [site, added]
  const wider = added.reduce((to, name) => withPick(to, column(name, true)), selection)
  return [changed(site, { selection: wider }), added]
}
