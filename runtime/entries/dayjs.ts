// Imported for its effect: it teaches queries dayjs and the methods of its objects.
import { dayjsFunction } from '../libraries/dayjs/dayjs.js'
import { VETTED_DAYJS } from '../libraries/vetted.js'
import { addLibrary } from '../predicates/libraries.js'

addLibrary('dayjs', dayjsFunction, VETTED_DAYJS)
