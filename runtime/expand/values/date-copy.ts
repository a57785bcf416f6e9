import type { Term } from '../../ir/condition.js'
import type { Cell, Site } from '../state/expansion.js'
import { Unknown } from './unknown.js'

/**
 * `new Date(row.at)`, which setters may change. Its state is held like a variable's, so a change
 * that only some rows reach is undone and merged in the same way.
 */
export class DateCopy extends Unknown {
  readonly cell: Cell
  /** Set once a term stands for this very object, as in `a ? copy : b`. It would miss a change. */
  isHandedOn = false

  constructor(site: Site, from: Term) {
    let current = dateFrom(site, from)
    super(current.term)
    const follow = (term: Term): unknown => Object.assign(this, { term })
    this.cell = {
      branch: site.expansion.branch,
      lexical: true,
      get value() {
        return current
      },
      set value(next: unknown) {
        current = next as Unknown
        follow(current.term)
      },
    }
  }

  override handOn(): Term {
    this.isHandedOn = true
    return this.term
  }
}

export function dateFrom({ origin }: Site, from: Term): Unknown {
  return new Unknown({ kind: 'builtin', name: 'new Date', args: [from], origin })
}
