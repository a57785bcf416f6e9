// Which modules of the runtime share a file. `byFeature` and `byEntry` give the same key to modules that
// belong together, or null to leave the choice to Rolldown, which groups by the entries that import them.
import { fromRoot } from './sources.js'

const USUAL_ENTRIES = ['runtime/entries/index.ts', 'runtime/entries/sql.ts']

/**
 * For bundlers. An app's bundler drops a file that the app does not need, but keeps the tables and
 * classes in a file that it needs a part of. So modules share a file only if the same features import
 * them. A feature is a module that an entry imports, such as the one that defines `restrict`.
 */
export function byFeature(id, graph) {
  const isFeature = ({ importers }) => importers.some((it) => graph.getModuleInfo(it).isEntry)
  return pathsOf(dependentsOf(id, graph).filter(isFeature)).join() || null
}

/**
 * For the builds that Node loads as they are, where the fewest files are best. One file holds all
 * that the main entry or the SQL entry shares with any other.
 */
export function byEntry(id, graph) {
  const entries = pathsOf(dependentsOf(id, graph).filter(({ isEntry }) => isEntry))
  return entries.length > 1 && entries.some((it) => USUAL_ENTRIES.includes(it)) ? 'shared' : null
}

/** A chunk's name, which stack traces show: the folder of `runtime/` that most of its modules are in. */
export function mainFolderOf(moduleIds) {
  const folders = moduleIds.map((id) => fromRoot(id).split('/')[1])
  const countOf = (folder) => folders.filter((each) => each === folder).length
  return folders.toSorted((a, b) => countOf(b) - countOf(a))[0]
}

/** A module, and all that import it, directly or through others. */
function dependentsOf(id, graph) {
  const ids = new Set([id])
  const modules = []
  for (const each of ids) {
    const module = graph.getModuleInfo(each)
    if (!module) continue
    modules.push(module)
    for (const importer of module.importers) ids.add(importer)
  }
  return modules
}

const pathsOf = (modules) => modules.map(({ id }) => fromRoot(id)).sort()
