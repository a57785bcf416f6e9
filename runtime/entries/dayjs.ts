// Imported for its effect: it teaches queries dayjs and the methods of its objects.
import { dayjsFunction } from '../libraries/dayjs/dayjs.js'
import { VETTED_DAYJS } from '../libraries/vetted.js'
import { addLibrary } from '../libraries/add.js'

addLibrary(
  'dayjs',
  dayjsFunction,
  VETTED_DAYJS,
  () => 'docs/dates.md lists what translates of dayjs.',
)
