// Imported for its effect: it teaches queries the functions of date-fns.
import { dateFnsFunction } from '../libraries/date-fns/date-fns.js'
import { addLibrary } from '../predicates/libraries.js'

addLibrary('date-fns', dateFnsFunction)
