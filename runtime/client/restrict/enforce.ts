import { attachmentOf } from '../../ir/attachment.js'
import { isOperation, isRead, type Site } from '../arguments/walk.js'
import type { Outgoing } from '../call.js'
import { sendCall } from '../client.js'
import type { Enforcer, Policy, Settings } from '../settings.js'
import { embedAt, embeddingOf, type Query } from '../translate/query.js'
import type { ModelRules } from '../types/rules.js'
import { withVisibleValues } from '../updates/visible.js'
import { withVisibleRows } from './reads/arguments.js'
import { mayPointAtHiddenRow, withCursorsChecked } from './reads/cursors.js'
import { DIRECT_READS, directRead, type Pass } from './reads/direct.js'
import { cannotEnforce, rulebookOf, tableOf, unknownToRules } from './rules.js'
import type { PreparedRules, Rulebook, RuleTable } from './rules.js'
import { runnerOf } from './writes/writer.js'
import { sendWrite } from './writes/writes.js'

/** `settings` are those of the client without its restrictions. */
export function enforcerOf(settings: Settings, policies: readonly Policy[]): Enforcer {
  const table = tableOf(policies, settings)
  const allowsRaw = policies.every(({ allowRaw }) => allowRaw)
  const hiddenIn = ([key, { read }]: [string, ModelRules<never>]): string[] =>
    !read ? [] : key === '$allModels' ? [key] : [settings.schema.model(key).name]
  return {
    hiding: new Set(policies.flatMap(({ byName }) => [...byName].flatMap(hiddenIn))),

    send(outgoing) {
      const { model, operation } = outgoing
      if (model && DIRECT_READS.has(operation)) {
        const pass: Pass = { settings, table, prepared: new Map(), bound: 0 }
        const args = directRead(pass, settings.schema.model(model), operation, outgoing.args)
        return args ? outgoing.send(args) : sendRestricted(settings, table, outgoing, pass.prepared)
      }
      if (/Raw/.test(operation)) {
        if (allowsRaw) return outgoing.send(outgoing.args)
        throw cannotEnforce(
          'No rule can be applied to a raw query.',
          'Use the client without restrict(), or allow raw queries: restrict(rules, { allowRaw: true }).',
        )
      }
      if (!model || !isOperation(operation)) throw unknownToRules(`the operation ${operation}`)
      return sendRestricted(settings, table, outgoing)
    },

    explain({ name }, where, embed, notes) {
      const rules = rulebookOf(settings, table, {
        embed: () => embed,
        leavesTrace: false,
        note(model, rule, fn) {
          const source = attachmentOf(fn)?.tree.source ?? 'a combined predicate'
          notes.push(`restrict() adds the ${rule} rule of ${model.name}: ${source}`)
        },
      })
      return withVisibleRows(rules, settings.schema.model(name), 'findMany', { where })
        .where as never
    },
  }
}

function sendRestricted(
  settings: Settings,
  table: RuleTable,
  outgoing: Outgoing,
  prepared?: PreparedRules,
): Promise<unknown> {
  const { operation, args } = outgoing
  const model = settings.schema.model(outgoing.model)
  const query: Query = { settings, operation, args, shared: false, bound: 0 }
  const rules = rulebookOf(settings, table, {
    embed: ({ isInclude }) =>
      settings.embedder &&
      ((...part) => embedAt(query, { operation: isInclude ? 'include' : operation }, ...part)),
    embedding: () => embeddingOf(query),
    leavesTrace: !isRead(operation),
    prepared,
  })
  try {
    let hasCursor = false
    const visible = withVisibleRows(rules, model, operation, args, (given, site) => {
      hasCursor ||= mayPointAtHiddenRow(rules, site, given)
      return given
    })
    const valued = withVisibleValues(operation, visible, (related) => rules.filter(related, 'read'))
    const site = { model, operation, args: valued }
    if (isRead(operation) && !hasCursor) {
      const sent = sendCall(settings, { ...outgoing, args: visible, isTranslated: true })
      return query.embedding?.settle(sent) ?? sent
    }
    const sent = isRead(operation)
      ? sendAfterCursors(rules, site, outgoing)
      : sendWrite(rules, site, outgoing, hasCursor)
    // These may write SQL later than the call starts.
    const settle = (): Promise<unknown> => query.embedding?.settle(sent) ?? sent
    return sent.then(settle, settle)
  } catch (error) {
    query.embedding?.release()
    throw error
  }
}

async function sendAfterCursors(rules: Rulebook, site: Site, outgoing: Outgoing): Promise<unknown> {
  const { settings } = rules
  if (!outgoing.beside) {
    throw cannotEnforce(
      "A cursor's row is looked up first, and a batch transaction of another client has no place for that.",
      'Start the transaction on the restricted client.',
    )
  }
  const args = await withCursorsChecked(rules, site, runnerOf(settings, outgoing.beside))
  return sendCall(settings, { ...outgoing, args, isTranslated: true })
}
