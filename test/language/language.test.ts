import { agreeWithJavaScript } from './agreement.js'
import * as catching from './catching.js'
import * as collections from './collections.js'
import * as helpers from './helpers.js'
import * as reshaping from './reshaping.js'
import * as statements from './statements.js'
import * as values from './values.js'

// Local time must differ from UTC, or a mix-up of the two would pass.
process.env.TZ = 'America/New_York'

agreeWithJavaScript({ statements, helpers, values, collections, reshaping, catching })
