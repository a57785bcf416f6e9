// Imported for its effect: it teaches queries the functions of date-fns.
import { dateFnsFunction, dateFnsHint } from '../libraries/date-fns/date-fns.js'
import { VETTED_DATE_FNS } from '../libraries/vetted.js'
import { addLibrary } from '../libraries/add.js'

addLibrary('date-fns', dateFnsFunction, VETTED_DATE_FNS, dateFnsHint)
