import { toElasticsearch } from '../../../../runtime/entries/elasticsearch.js'
import {
  explain,
  readSchema,
  type Explanation,
  type Model,
} from '../../../../runtime/entries/index.js'
import { toMongo } from '../../../../runtime/entries/mongodb.js'
import { toSql } from '../../../../runtime/entries/sql.js'
import type { Statement } from '../database/worker.js'
import { delegateOf } from '../models.js'
import { SCHEMAS } from '../schemas.js'
import { PROVIDERS, type Settings } from '../settings.js'
import type { FoundQuery, Test } from './evaluate.js'
import { problemOf } from './failure.js'
import { formatBound, formatSql, formatValue } from './format.js'
import type { Output, Outputs } from './report.js'

interface Translation {
  readonly client: object
  readonly model: Model
  readonly where: Test
  readonly settings: Settings
  readonly source: string
}

/** Throws if PostgreSQL's query is refused. Any other target reports its refusal in its output. */
export function outputsOf({ client, model, where, settings, source }: Translation): Outputs {
  const { provider, text } = settings
  const name = PROVIDERS[provider]
  const chosen = readSchema(SCHEMAS[provider]).model(model.name)
  const explained = explain(delegateOf(client, model), where as () => boolean)

  function attempt(make: () => Output): Output {
    try {
      return make()
    } catch (error) {
      return { problem: problemOf(error, source) }
    }
  }

  return {
    condition: {
      code: explained.condition,
      caption: 'Helpers are inlined, and every part that does not read the row has been run.',
    },
    where: attempt(() => {
      const shown = provider === 'postgresql' ? explained : explain(chosen, where, { text })
      const code = whereText(shown)
      const aside = code.includes('$sql: ') ? ' $sql stands for what withSql adds.' : ''
      const caption = `What Prisma receives in place of the function, on ${name}.${aside}`
      return { code, caption, notes: shown.notes }
    }),
    sql: attempt(() => {
      const { sql, values } = toSql(chosen, where, { text })
      const status =
        provider === 'postgresql'
          ? 'That follows once the database has run.'
          : 'It is not run here: the rows come from PostgreSQL.'
      const caption = `toSql’s condition for ${name}, not Prisma’s SQL. ${status}`
      return {
        code: formatSql(`WHERE ${sql}`, provider),
        caption,
        bound: formatBound(values, provider),
      }
    }),
    mongodb: attempt(() => ({
      code: formatValue(toMongo(where, { model })),
      caption: 'From toMongo, with relations as embedded documents. It is not run here.',
    })),
    elasticsearch: attempt(() => ({
      code: formatValue(toElasticsearch(where, { model })),
      caption: 'From toElasticsearch, for keyword and nested fields. It is not run here.',
    })),
  }
}

export function sentSql(
  statements: readonly Statement[],
  usesSql: boolean,
  { data, totals }: FoundQuery,
): Output {
  const author = usesSql ? 'Prisma’s SQL with the part that withSql adds' : 'Prisma’s own SQL'
  const note = data ? ' It was rolled back.' : totals ? '' : ' Only the key is selected.'
  return {
    code: statements.map(({ sql }) => formatSql(sql, 'postgresql')).join('\n\n'),
    bound: statements.flatMap(({ args }) => formatBound(args, 'postgresql')),
    caption: `${author}, as PostgreSQL received it.${note}`,
  }
}

/** The printed explanation already spells field references and JSON nulls as one would type them. */
function whereText(explanation: Explanation): string {
  const [, section = ''] = /^Where\n((?: {2}.*\n?)+)/m.exec(String(explanation)) ?? []
  return section.replace(/^ {2}/gm, '').trimEnd()
}
