import { operandsOf, partsOf, termsIn } from '../../ir/condition.js'
import type { Condition, Term, TermOf } from '../../ir/condition.js'
import { negate } from '../../ir/filters/logic.js'
import { normalize } from '../../normalize/normalize.js'
import type { Model } from '../../ir/model.js'
import { nearestName } from '../../schema/nearest-name.js'
import { countedRelations, isRelation, notCounted } from '../../schema/relations.js'
import type { Where } from '../../targets/prisma/target.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { Settings } from '../settings.js'
import { isCallOf, keysReadAt } from './syntax.js'

/** What some functions read from the rows at one place in a result. */
export interface RowReads {
  readonly kind: 'row'
  readonly model: Model
  readonly columns: Set<string>
  readonly relations: Map<string, RelationReads>
  /** The computed fields that are read, each with the parts of the row that it may hold. */
  readonly computed: Map<string, Part[]>
  /** The relations that are read through `_count`. */
  counts?: Set<string>
  /** Set where a row leaves the function as it is, and so must look like any other. */
  whole?: 'columns' | 'computed'
  /** Fields that are read from what may be a copy of the row, such as `{ ...row }`. */
  copied?: Set<string>
}

/** The reads of one relation. Each takes the items that pass its filters, or only counts them. */
export interface RelationReads {
  readonly need: RowReads
  readonly reads: { readonly filters: readonly Where[]; readonly counts: boolean }[]
  /** What the database counts, once the query is planned. */
  counted?: 'all' | 'filtered' | undefined
}

/** A part of the row that a term may evaluate to, other than a column's value. */
type Part =
  | RowReads
  | { readonly kind: 'list'; readonly use: RelationReads; readonly filters: readonly Where[] }
  | { readonly kind: 'counts'; readonly of: RowReads }
  | { readonly kind: 'array'; readonly items: Part[] }
  // Something made from these whole rows by code that is not followed.
  | { readonly kind: 'opaque'; readonly rows: RowReads[] }

/** The methods for which only the items that pass their callback matter, or those that fail it. */
const SEARCHES = ['some', 'every', 'filter', 'find']

export function noReads(model: Model): RowReads {
  return { kind: 'row', model, columns: new Set(), relations: new Map(), computed: new Map() }
}

/** Adds to `root` what a projection, or the computed field of this name, reads. */
export function addReads(settings: Settings, root: RowReads, reader: Condition | string): void {
  const computing: string[] = []
  let seen = new Map<Term, Part[]>()
  escape(typeof reader === 'string' ? field(root, reader) : enter(reader, root))

  function enter({ row, body }: Condition, need: RowReads): Part[] {
    const outer = seen
    seen = new Map([[row, [need]]])
    const parts = visit(body)
    seen = outer
    return parts
  }

  function visit(term: Term): Part[] {
    let parts = seen.get(term)
    if (!parts) seen.set(term, (parts = [...new Set(partsFrom(term))]))
    return parts
  }

  function partsFrom(term: Term): Part[] {
    switch (term.kind) {
      case 'get': {
        const owners = term.copied ? opaque(escape(visit(term.of))) : visit(term.of)
        return owners.flatMap((part) => member(part, term.name, term.origin))
      }
      case 'throws':
        visit(term.of)
        return []
      case 'logical':
        return operandsOf(term).flatMap(visit)
      case 'choice': {
        const parts: Part[] = []
        let rest: Term = term
        for (; rest.kind === 'choice'; rest = rest.no) {
          visit(rest.test)
          parts.push(...visit(rest.yes))
        }
        return parts.concat(visit(rest))
      }
      case 'after':
        term.steps.forEach(visit)
        term.unused?.forEach(visit)
        return visit(term.value)
      case 'iterate':
        return iterate(term)
      case 'array':
        return arrayOf(term.items.flatMap(visit))
      case 'refused': {
        const rows = escape(term.inputs.flatMap(visit))
        if (rows.length > 0 && term.error().code === 'untagged-call') throw term.error()
        // The callbacks inside were not expanded, but their syntax names the relations they read.
        return opaque((term.origin ? keysReadAt(term.origin) : []).reduce(follow, rows))
      }
      case 'method':
        if (/^(at|slice|reverse|toReversed)$/.test(term.name)) {
          term.args.forEach(visit)
          const items = itemsOf(visit(term.of))
          return term.name === 'at' ? items : arrayOf(items)
        }
        break
      case 'builtin':
        if (term.name === '[...]') return arrayOf(itemsOf(term.args.flatMap(visit)))
        break
      case 'unary':
      case 'binary': {
        const operands = partsOf(term).flatMap(visit)
        // Comparing a row, or testing that it is there, reads nothing from it.
        if (!/[=!]|typeof/.test(term.operator)) escape(operands)
        return []
      }
    }
    return opaque(escape(partsOf(term).flatMap(visit)))
  }

  function member(part: Part, name: string, origin?: Origin): Part[] {
    if (part.kind === 'row') return field(part, name, origin)
    if (part.kind === 'counts') return count(part.of, name, origin)
    if (part.kind === 'opaque') {
      for (const row of part.rows) (row.copied ??= new Set()).add(name)
      if (name === '_count') escape(part.rows.map((of) => ({ kind: 'counts', of })))
      return opaque(follow(part.rows, name))
    }
    if (name !== 'length') return itemsOf([part])
    if (part.kind === 'list') part.use.reads.push({ filters: part.filters, counts: true })
    return []
  }

  function count(need: RowReads, name: string, origin?: Origin): Part[] {
    if (!countedRelations(need.model).includes(name))
      throw new ExpressionifyError('unknown-field', ...notCounted(need.model, name), origin)
    ;(need.counts ??= new Set()).add(name)
    return field(need, name).flatMap((list) => member(list, 'length'))
  }

  function field(need: RowReads, name: string, origin?: Origin): Part[] {
    if (name === '_count') return [{ kind: 'counts', of: need }]
    const { model, relations, computed } = need
    const found = model.fields.get(name)
    if (isRelation(found)) {
      const use = relations.get(name) ?? { need: noReads(found.target), reads: [] }
      relations.set(name, use)
      const list: Part = { kind: 'list', use, filters: [] }
      return found.list ? [list] : itemsOf([list])
    }
    if (found || Object.hasOwn(settings.resultFields(model), name)) {
      need.columns.add(name)
      return []
    }
    const known = computed.get(name)
    if (known) return known
    const label = `${model.name}.${name}`
    if (computing.includes(label)) {
      throw new ExpressionifyError(
        'row-recursion',
        `Computed fields read each other in a cycle: ${[...computing, label].join(' > ')}.`,
        'Compute one of them from columns.',
        origin,
      )
    }
    const condition = settings.computed?.(model, name)
    if (!condition) {
      const nearest = nearestName(name, model.fields.keys())
      const hint = nearest ? `Did you mean ${nearest}?` : 'Check the schema.'
      throw new ExpressionifyError('unknown-field', `${label} is not a field.`, hint, origin)
    }
    computing.push(label)
    const parts = enter(condition, need)
    computed.set(name, parts)
    computing.pop()
    return parts
  }

  function iterate(term: TermOf<'iterate'>): Part[] {
    const { name, item, body, total } = term
    const items: Part[] = []
    const narrowed: Part[] = []
    const taken: Part[] = []
    for (const part of visit(term.of)) {
      const where = part.kind === 'list' && whereOf(term, part.use.need.model)
      if (!where) {
        taken.push(...itemsOf([part]))
        continue
      }
      const filters = [...part.filters, where]
      items.push(part.use.need)
      if (name === 'filter') narrowed.push({ ...part, filters })
      else part.use.reads.push({ filters, counts: name !== 'find' })
    }
    items.push(...taken)
    seen.set(item, items)
    if (total && name === 'toSorted') {
      seen.set(total.variable, items)
      visit(body)
      return arrayOf(items)
    }
    if (total) {
      // The running value may be any item, as in a search for the largest.
      const before = new Map(seen.set(total.variable, visit(total.initial)))
      const rows = escape([...visit(total.initial), ...visit(body)])
      if (rows.length === 0) return []
      seen = before.set(total.variable, opaque(rows))
      return opaque(escape([...rows, ...visit(body)]))
    }
    const results = visit(body)
    if (name === 'filter') return narrowed.concat(arrayOf(taken))
    if (name === 'map') return arrayOf(results)
    if (name === 'flatMap') return arrayOf(itemsOf(results))
    return name === 'find' ? items : []
  }

  /** The items that decide the outcome of a search, if Prisma can state which they are. */
  function whereOf(
    { name, item, body, origin }: TermOf<'iterate'>,
    model: Model,
  ): Where | undefined {
    // A `for…of` loop also expands to `some`, but cannot run on a list that was only counted.
    if (!SEARCHES.includes(name) || !origin || !isCallOf(name, origin)) return undefined
    const terms = [...termsIn(body)]
    const own = terms.flatMap((term): unknown[] =>
      term.kind === 'iterate' ? [term.item, term.total?.variable] : [item],
    )
    if (terms.some((term) => term.kind === 'variable' && !own.includes(term))) return undefined
    try {
      const filter = normalize({ row: item, body }, model, settings)
      const { text, reference } = settings
      return toPrismaWhere(name === 'every' ? negate(filter) : filter, { model, text, reference })
    } catch (error) {
      if (error instanceof ExpressionifyError) return undefined
      throw error
    }
  }

  /** Notes that values leave the function, or the code that is followed. Gives the rows in them. */
  function escape(parts: Part[]): RowReads[] {
    return parts.flatMap((part): RowReads[] => {
      if (part.kind === 'opaque') return part.rows
      if (part.kind === 'counts')
        return escape(countedRelations(part.of.model).flatMap((name) => count(part.of, name)))
      if (part.kind !== 'row') return escape(itemsOf([part]))
      // A row inside a computed field has no computed fields, or fetching it might never end.
      if (computing.length > 0 || typeof reader === 'string') part.whole ??= 'columns'
      else if (part.whole !== 'computed') {
        part.whole = 'computed'
        for (const name in settings.fieldsOf(part.model)) addReads(settings, part, name)
      }
      return [part]
    })
  }

  function follow(rows: RowReads[], name: string): RowReads[] {
    const related = rows.flatMap((row) =>
      isRelation(row.model.fields.get(name)) ||
      (settings.fieldsOf(row.model)?.[name] && !computing.includes(`${row.model.name}.${name}`))
        ? escape(field(row, name))
        : [],
    )
    return [...new Set([...rows, ...related])]
  }
}

/** The items of lists, which must then be fetched. */
function itemsOf(parts: Part[]): Part[] {
  return parts.flatMap((part): Part[] => {
    if (part.kind !== 'list') return part.kind === 'array' ? part.items : [part]
    part.use.reads.push({ filters: part.filters, counts: false })
    return [part.use.need]
  })
}

function arrayOf(items: Part[]): Part[] {
  return items.length > 0 ? [{ kind: 'array', items }] : []
}

function opaque(rows: RowReads[]): Part[] {
  return rows.length > 0 ? [{ kind: 'opaque', rows }] : []
}
