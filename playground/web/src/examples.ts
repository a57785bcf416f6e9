const FILES = import.meta.glob<string>('../examples/*.ts', {
  query: '?raw',
  import: 'default',
  eager: true,
})

/** By file name, in the order of the menu. */
const TITLES = {
  'is-over-18': 'isOver18',
  'null-trap': 'A null trap',
  'search-form': 'A search form',
  'relation-count': 'A relation count',
  every: 'every, with nulls',
  permissions: 'Permissions',
  combining: 'and, or, not',
  arithmetic: 'Arithmetic on columns',
  wildcards: 'A % in the search text',
  update: 'An update',
  restrict: 'Rules that are always on',
  totals: 'Totals and groups',
  'missing-tag': 'Error: a missing tag',
  'side-effect': 'Error: a side effect',
}

export const EXAMPLES = Object.entries(TITLES).map(([id, title]) => ({
  id,
  title,
  code: FILES[`../examples/${id}.ts`]!.replaceAll('\r\n', '\n'),
}))

export const exampleWith = (code: string) => EXAMPLES.find((example) => example.code === code)
