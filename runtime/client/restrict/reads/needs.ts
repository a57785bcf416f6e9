import { countedRelations, isRelation } from '../../../schema/relations.js'
import type { Model, RelationField } from '../../../ir/model.js'
import { emptySelection } from '../../call/errors.js'
import { column, returns, USUAL, withColumns, withPick } from '../../call/selection.js'
import { changed, mapSites, type Pick, type Site } from '../../call/site.js'
import { SELECTED, type Operation } from '../../operations.js'
import type { Settings } from '../../settings.js'
import { cannotEnforce } from '../rules.js'

/**
 * The call with what the fields of result extensions need, in place of those fields. Prisma would
 * add that to a selection only after the rules, and would put a bare relation over a filtered one.
 */
export function withNeeds(
  settings: Settings,
  resultFields: Settings['resultFields'],
  call: Site,
): Site {
  return mapSites(call, ({ site }) => {
    const { model, operation, selection = USUAL } = site
    const omitted = settings.omitted(model)
    const fields = operation.gives === 'rows' ? Object.entries(resultFields(model)) : []
    const asked = fields.filter(([name]) => returns(selection, name, omitted))
    if (asked.length === 0) return site
    const needs = asked.flatMap(([, field]) => field.needs)
    const isColumn = (name: string): boolean =>
      model.fields.has(name) && !isRelation(model.fields.get(name))
    // Without `select`, Prisma fetches only the columns.
    if (!selection.isExplicit) return withColumns(site, needs.filter(isColumn), omitted)[0]

    const stuck = asked.find(
      ([name, field]) => model.fields.has(name) && !field.needs.every(isColumn),
    )
    if (stuck) {
      throw cannotEnforce(
        `A result extension replaces ${model.name}.${stuck[0]}, and needs a relation that Prisma would fetch without its rules.`,
        "Give the extension's field a name of its own.",
      )
    }
    const picks = selection.picks.filter(
      ({ name }) => model.fields.has(name) || !asked.some(([it]) => it === name),
    )
    if (picks.length + needs.length === 0) throw emptySelection(model)
    return changed(site, {
      selection: needs
        .map((name) => pickFor(model, name))
        .reduce(withPick, { ...selection, picks }),
    })
  })
}

function pickFor(model: Model, name: string): Pick {
  const bare = (operation: Operation, name: string): Site => {
    const relation = model.fields.get(name) as RelationField
    return { model: relation.target, operation, relation }
  }
  if (name === '_count') {
    return {
      kind: 'counts',
      name,
      sites: countedRelations(model).map((list) => bare(SELECTED.count, list)),
    }
  }
  if (!model.fields.has(name)) {
    throw cannotEnforce(
      `A result extension needs ${model.name}.${name}, which is no field.`,
      'List only fields in `needs`.',
    )
  }
  return isRelation(model.fields.get(name))
    ? { kind: 'relation', name, site: bare(SELECTED.include, name) }
    : column(name, true)
}
