import type { Column } from '../../../../ir/filter.js'
import { jsonStep } from '../../../../schema/json-path.js'
import { isStorable } from '../../../../schema/storable.js'
import { bind, type Context } from '../../template/context.js'

type Path = NonNullable<Column['path']>

/** The Json at a path, or NULL where there is none. */
export function jsonAt(context: Context, document: string, path: Path): string {
  const { dialect } = context
  if (path.length === 0) {
    if (dialect === 'mysql') return `JSON_EXTRACT(${document}, '$')`
    return dialect === 'postgresql' ? `${document}::jsonb` : document
  }
  if (path.some((step) => !isReachable(context, step))) {
    return dialect === 'postgresql' ? 'NULL::jsonb' : 'NULL'
  }
  switch (dialect) {
    case 'postgresql': {
      const strict = bind(context, `strict ${pathText(context, path)}`)
      return `jsonb_path_query_first(${document}::jsonb, ${strict}::jsonpath, '{}', true)`
    }
    case 'sqlite':
      return `(${document} -> ${bind(context, pathText(context, path))})`
    case 'mysql': {
      const upTo = (end: number): string =>
        `JSON_EXTRACT(${document}, ${bind(context, pathText(context, path.slice(0, end)))})`
      // MySQL takes any value for an array of one item.
      const arrays = path.flatMap((step, at) =>
        step === 0 ? `JSON_TYPE(${upTo(at)}) = 'ARRAY'` : [],
      )
      const json = upTo(path.length)
      return arrays.length > 0 ? `CASE WHEN ${arrays.join(' AND ')} THEN ${json} END` : json
    }
  }
}

function isReachable(context: Context, step: string | number): boolean {
  return typeof step === 'string' ? isStorable(context.dialect, step) : step >= 0 && step < 2 ** 31
}

function pathText({ schema }: Context, path: Path): string {
  return `$${path.map((step) => jsonStep(schema, step)).join('')}`
}
