import { kitAt } from '../expand/operations/kit.js'
import { applyStep } from '../normalize/types/date/step.js'
import { supportForLibraries, type Library } from '../predicates/libraries.js'

/** `vetted` names the recipes that the cache may trust, with spaces between. */
export function addLibrary(
  name: string,
  find: Library['find'],
  vetted = '',
  hint?: Library['hint'],
): void {
  const { libraries } = Object.assign(supportForLibraries(), { kitAt, applyStep })
  libraries.push({ name, find, hint, vetted: vetted.split(/\s+/) })
}
