import type { Column } from '../../../ir/filter.js'
import type { Characters } from '../../../ir/pattern/characters.js'
import type { Reading } from '../../../ir/pattern/pattern.js'
import { waysThrough } from '../../../ir/pattern/spell.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import type { Operand } from '../../cases/operand.js'

/** One way for a pattern to match. */
export interface Alternative {
  readonly text: string
  readonly atStart: boolean
  readonly atEnd: boolean
}

/** More searches than this are slower than one regular expression. */
const MAX_SPELLINGS = 10

/**
 * A pattern such as `^https?:` or `^\d` as the few texts that it stands for, which a plain `where`
 * can search for. Gives nothing where the column's collation would change the answer.
 */
export function spellingsOf({ searches }: Reading, text: Operand): Alternative[] | undefined {
  if (text.kind !== 'database' || text.scalar.kind !== 'column' || searches.length > 1) {
    return undefined
  }
  const ways = waysThrough(searches[0]!.pattern, MAX_SPELLINGS)
  if (!ways) return undefined
  const spellings: Alternative[] = []
  for (const { atStart, atEnd, steps } of ways) {
    let texts = ['']
    for (const step of steps) {
      const letters = step.kind === 'one' && lettersOf(step.of)
      if (!letters || spellings.length + texts.length * letters.length > MAX_SPELLINGS) {
        return undefined
      }
      texts = texts.flatMap((start) => letters.map((letter) => start + letter))
    }
    spellings.push(...texts.map((each) => ({ text: each, atStart, atEnd })))
  }
  const column = text.scalar
  return spellings.every((each) => isFoundExactly(column, each.text)) ? spellings : undefined
}

function lettersOf(characters: Characters): string[] | undefined {
  const letters: string[] = []
  for (const [first, last] of characters) {
    if (letters.length + last - first >= MAX_SPELLINGS) return undefined
    for (let code = first; code <= last; code++) letters.push(String.fromCodePoint(code))
  }
  return letters
}

/** Whether the store's default way to search a column finds just this text. */
function isFoundExactly(column: Column, text: string): boolean {
  if (/[\0\p{Cs}]/u.test(text)) return false
  const provider = column.row.model?.schema.provider
  if (provider === 'sqlite') return !/[a-z]/i.test(text)
  if (provider === 'postgresql' || provider === 'mongodb') return !nativeTypeOfColumn(column).quirk
  // A document's field. An item of a scalar list has no model either.
  return provider === undefined && column.path !== undefined
}
