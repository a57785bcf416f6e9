import { ExpressionifyError } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { STORED } from '../../ir/view.js'
import { SQL_ONLY } from '../../normalize/sql-only.js'
import type { Target } from '../../targets/prisma/target.js'
import { adapterOf, delegateOf } from '../private/config.js'
import { settingsOf, type Settings } from '../settings.js'
import type { Options } from '../types/extension.js'

/** All that a translation outside a query needs to know about a model. */
interface Source
  extends
    Pick<Target, 'model' | 'text' | 'reference'>,
    Pick<Settings, 'view' | 'sql'>,
    Partial<Pick<Settings, 'computed' | 'embedder' | 'enforcer'>> {
  /** The pg adapter's `schema`. */
  readonly namespace?: string | undefined
}

const sources = new WeakMap<object, Source>()

/** Takes a delegate such as `db.user`, or a model from `readSchema`. */
export function sourceOf(given: unknown, caller: string, options?: Pick<Options, 'text'>): Source {
  let source = sources.get(given as object)
  if (!source) {
    source = ofDelegate(given) ?? ofModel(given as Model | undefined, caller)
    sources.set(given as object, source)
  }
  const text = options?.text ?? source.text
  if (typeof (options ?? source) !== 'object' || (text !== 'exact' && text !== 'collation')) {
    throw new ExpressionifyError(
      'invalid-argument',
      'The options are not valid.',
      "Pass { text: 'collation' } or { text: 'exact' }.",
    )
  }
  return text === source.text ? source : { ...source, text }
}

function ofDelegate(given: unknown): Source | undefined {
  const delegate = delegateOf(given)
  if (!delegate) return undefined
  const { client } = delegate
  const settings = (delegate.settings as Settings | undefined) ?? settingsOf(client, [])
  const namespace = adapterOf(client)?.options?.schema
  return { ...settings, sql: SQL_ONLY, model: settings.schema.model(delegate.model), namespace }
}

function ofModel(model: Model | undefined, caller: string): Source {
  if (model?.fields instanceof Map) return { model, view: STORED, sql: SQL_ONLY, text: 'collation' }
  throw new ExpressionifyError(
    'invalid-argument',
    `${caller}() takes a model first.`,
    "Pass a delegate such as db.user, or readSchema(text).model('User').",
  )
}
