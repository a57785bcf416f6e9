import type { Args } from '../call/objects.js'
import type { Internals } from '../private/fields.js'

/**
 * Closes the two ways by which a client leads to others. `parent` makes what takes the place of
 * `$parent`, through which extensions reach the method that they override. `guarded` changes the
 * members that extensions add, such as `$primary`.
 */
export function closeWaysOut(
  client: Internals,
  parent: () => Internals,
  guarded: (members: Args | undefined) => Args,
): void {
  // A property, since webpack's minifier makes `void 0 ??= …` of a variable that is named only once.
  const made: { parent?: Internals } = {}
  const get = (): Internals => (made.parent ??= parent())
  Object.defineProperty(client, '_appliedParent', { get, configurable: true })
  const list = client._extensions
  const members = guarded(list.getAllClientExtensions())
  list.getAllClientExtensions = () => members
  // The client has already taken its members from the list. One in a transaction is yet to.
  Object.assign(client, members)
}
