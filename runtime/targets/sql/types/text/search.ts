import { share, type Context } from '../../template/context.js'
import { identity } from './forms.js'

/** The tests for one text inside another, letter for letter. */
export const SEARCHES = { contains, startsWith, endsWith }

function contains(context: Context, text: string, part: string): string {
  const find = context.dialect === 'postgresql' ? 'strpos' : 'instr'
  return `${find}(${bytes(context, text)}, ${bytes(context, part)}) > 0`
}

function startsWith(context: Context, text: string, part: string): string {
  if (context.dialect === 'postgresql') return `starts_with(${text}, ${part})`
  return `instr(${bytes(context, text)}, ${bytes(context, part)}) = 1`
}

function endsWith(context: Context, text: string, part: string): string {
  return share(context, bytes(context, part), (end) =>
    context.dialect === 'sqlite'
      ? `substr(${text}, -length(${end}), length(${end})) = ${identity(context, end)}`
      : `right(${bytes(context, text)}, length(${end})) = ${end}`,
  )
}

function bytes(context: Context, text: string): string {
  return context.dialect === 'mysql' ? identity(context, text) : text
}
