import { attachmentOf } from '../../ir/attachment.js'
import { unknownPart } from '../call/errors.js'
import { CALLS, RAW } from '../operations.js'
import type { Enforcer, Policy, Settings } from '../settings.js'
import { markerFor, markersOf } from '../statements/markers.js'
import type { ModelRules } from '../types/rules.js'
import { rawQuery } from './handed-out.js'
import { withCursorsChecked } from './reads/cursors.js'
import { withNeeds } from './reads/needs.js'
import { readVisible } from './reads/required.js'
import { withVisibleValues } from './reads/values.js'
import { withVisibleRows } from './reads/visible.js'
import { rulebookOf, tableOf } from './rules.js'
import { planWrite } from './writes/writes.js'

/** `settings` are those of the client without its restrictions. */
export function enforcerOf(settings: Settings, policies: readonly Policy[]): Enforcer {
  const table = tableOf(policies, settings)
  const hiddenIn = ([key, { read }]: [string, ModelRules<never>]): string[] =>
    !read ? [] : key === '$allModels' ? [key] : [settings.schema.model(key).name]
  return {
    hiding: new Set(policies.flatMap(({ byName }) => [...byName].flatMap(hiddenIn))),

    requireRaw(operation) {
      if (!RAW.includes(operation)) throw unknownPart(`the operation ${operation}`)
      if (!policies.every(({ allowRaw }) => allowRaw)) throw rawQuery()
    },

    enforce(given, resultFields, send) {
      const markers = markersOf(settings, given)
      const rules = rulebookOf(settings, table, {
        embed: (isJoined) =>
          settings.embedder && ((...part) => markerFor(markers, isJoined, ...part)),
        markers,
      })
      return markers.releasingOnError(() => {
        const whole = withNeeds(settings, resultFields, given)
        const call = withVisibleValues(rules, withVisibleRows(rules, whole))
        const write = !call.operation.reads && planWrite(rules, call)
        return (session) => {
          const access = { rules, session, send }
          const read = async (): Promise<unknown> =>
            readVisible(access, await withCursorsChecked(access, call))
          return markers.settle(write ? write(access) : read())
        }
      })
    },

    explain(model, where, embed, notes) {
      const rules = rulebookOf(settings, table, {
        embed: () => embed,
        note(model, rule, fn) {
          const source = attachmentOf(fn)?.tree.source ?? 'a combined predicate'
          notes.push(`restrict() adds the ${rule} rule of ${model.name}: ${source}`)
        },
      })
      return withVisibleRows(rules, { model, operation: CALLS.findMany, where }).where!
    },
  }
}
