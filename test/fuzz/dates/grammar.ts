// Predicates on dates, by way of date-fns (`fns`), dayjs and setters. `g` is a chooser with the
// column paths as `columns`, the times to compare with as `times`, `sql` for what needs SQL,
// and `isUtc` for what translates in no other zone.

const ORDERS = ['<', '<=', '>', '>=']
const COMPARISONS = [...ORDERS, '===', '!==']
const AMOUNTS = [1, -1, 0, 2, 7, 30, -3, 12, 24, 90, 6]
const FIXED_UNITS = ['Milliseconds', 'Seconds', 'Minutes', 'Hours']
const SHORT_UNITS = ['Second', 'Minute', 'Hour', 'Day']
const LONG_UNITS = ['Week', 'ISOWeek', 'Month', 'Quarter', 'Year']
const WEEK_OPTIONS = ['', '', ', { weekStartsOn: 1 }']
const DAYJS_UNITS = [
  'day',
  'month',
  'hour',
  'week',
  'year',
  'minute',
  'second',
  'days',
  'M',
  'quarter',
]

const plain = (g) => `new Date(${g.pick(g.times)})`
const column = (g) => g.pick(g.columns)

function amount(g) {
  if (g.below(8) < 7) return g.pick(AMOUNTS)
  return g.pick(['(r.bool ? 1 : 12)', g.sql ? 'r.int' : 3, g.sql ? 'r.intOpt' : -7, 1.5])
}

/** A call of a setter on `d`. */
function setter(g) {
  const zone = g.pick(['', '', 'UTC'])
  const own = (part) => `d.get${zone}${part}() ${g.pick(['+', '-'])} ${g.pick(AMOUNTS)}`
  const part = g.pick(['Date', 'Month', 'FullYear', 'Hours', 'Minutes', 'Seconds'])
  return g.run(
    () => `d.set${zone}${part}(${own(part)})`,
    () => `d.set${zone}Date(${amount(g)} + d.get${zone}Date())`,
    () =>
      `d.set${zone}Hours(${g.pick(['0, 0, 0, 0', '23, 59, 59, 999', '2, 30, 0, 0', '24, 0, 0, 0'])})`,
    () => `d.set${zone}Hours(${own('Hours')}, 30, 0, 0)`,
    () => `d.set${zone}Minutes(0, 0, 0)`,
    () => `d.set${zone}Date(${g.pick([1, 0, 31])}), d.set${zone}Hours(0, 0, 0, 0)`,
    () => `d.set${zone}Month(${own('Month')}, ${g.pick([0, 1])})`,
    () => `d.setTime(d.getTime() + ${g.pick([1, 3600000])})`,
    g.sql && (() => `d.set${zone}Hours(${g.pick(['0', '23, 59, 59'])})`),
  )
}

function changedCopy(g, from) {
  const step = () =>
    g.run(
      () => `${setter(g)};`,
      () => `${setter(g)};`,
      () => `const ${g.fresh()} = d; ${setter(g)};`,
      () => `if (r.bool) ${setter(g)}; else ${setter(g)};`,
      () => `if (r.boolOpt) { ${setter(g)}; return d }`,
      () => `if (r.int > 2) return d; ${setter(g)};`,
      () => `((d) => { ${setter(g)} })(d);`,
    )
  return `(() => { const d = new Date(${from}); ${step()} ${g.below(3) ? '' : step()} return d })()`
}

/** A `Date` that depends on the row. */
function date(g, depth) {
  if (depth === 0) return g.below(10) < 9 ? column(g) : `(r.dateOpt ?? ${plain(g)})`
  const from = date(g, g.below(depth))
  const [way, edge] = [g.pick(['add', 'sub']), g.pick(['start', 'end'])]
  return g.run(
    () =>
      `fns.${way}${g.pick(['Days', 'Months', 'Weeks', 'Years', 'Quarters'])}(${from}, ${amount(g)})`,
    () => `fns.${way}${g.pick(FIXED_UNITS)}(${from}, ${amount(g)})`,
    () =>
      `fns.${way}(${from}, { ${g.pick(['months', 'years', 'weeks'])}: 1, ${g.pick(['days', 'hours'])}: 2 })`,
    () => `fns.${edge}Of${g.pick([...SHORT_UNITS, ...LONG_UNITS])}(${from})`,
    () => `fns.${way}(${from}, { days: ${amount(g)}, minutes: 90 })`,
    g.isUtc && (() => `fns.${way}BusinessDays(${from}, ${g.pick([1, 5, 0, -3, 7])})`),
    () => changedCopy(g, from),
    () => changedCopy(g, from),
    () => `${moment(g, depth)}.toDate()`,
    g.sql && (() => `fns.${way}Days(${plain(g)}, r.int)`),
  )
}

/** A dayjs object that depends on the row. */
function moment(g, depth) {
  if (depth === 0) return `dayjs${g.pick(['', '', '', '.utc'])}(${date(g, 0)})`
  const [from, unit] = [moment(g, g.below(depth)), g.pick(DAYJS_UNITS)]
  return g.run(
    () => `${from}.${g.pick(['add', 'subtract'])}(${amount(g)}, '${unit}')`,
    () => `${from}.${g.pick(['startOf', 'endOf'])}('${unit}')`,
    () => `${from}.${g.pick(['add', 'subtract'])}(${amount(g)}, '${unit}')`,
    () => `(r.bool ? ${from} : ${from}.${g.pick(['utc()', 'clone()', "add(1, 'day')"])})`,
  )
}

/** Two values, in either order, of which at least one depends on the row. */
function pair(g, fromRow, asOther = (each) => each) {
  const other = asOther(g.sql && g.below(2) ? column(g) : plain(g))
  return g.below(2) ? [other, fromRow] : [fromRow, other]
}

const count = (g) => `${g.pick(COMPARISONS)} ${g.pick([0, 1, -1, 2, 6, -7, 12, 30])}`

function dateFnsTest(g, value) {
  const args = pair(g, value).join(', ')
  const differences = [...FIXED_UNITS, 'Days', 'Weeks', 'Months', 'Quarters', 'Years']
  const calendar = ['Days', 'Weeks', 'ISOWeeks', 'Months', 'Quarters', 'Years']
  return g.run(
    () => `fns.${g.pick(['isBefore', 'isAfter', 'isEqual'])}(${args})`,
    () => `fns.differenceIn${g.pick(differences)}(${args}) ${count(g)}`,
    () => `fns.differenceIn${g.pick(['Days', 'Months', 'Years'])}(${args}) ${count(g)}`,
    () => `fns.differenceInCalendar${g.pick(calendar)}(${args}) ${count(g)}`,
    () => `fns.isSame${g.pick([...SHORT_UNITS, ...LONG_UNITS])}(${args})`,
    g.isUtc && (() => `fns.differenceInBusinessDays(${args}) ${count(g)}`),
    () => `fns.getUnixTime(${value}) ${g.pick(ORDERS)} fns.getUnixTime(${plain(g)})`,
    () =>
      `fns.areIntervalsOverlapping({ start: ${value}, end: ${column(g)} }, { start: ${plain(g)}, end: ${plain(g)} }${g.pick(['', ', { inclusive: true }'])})`,
    () => `fns.isSameWeek(${args}${g.pick(WEEK_OPTIONS)})`,
    () => `Math.abs(fns.differenceInHours(${args}, { roundingMethod: 'ceil' })) ${count(g)}`,
    () =>
      `fns.is${g.pick(['Past', 'Future', 'Today', 'Tomorrow', 'Yesterday', 'Valid'])}(${value})`,
    () => `fns.isThis${g.pick(['Second', 'Minute', 'Hour', ...LONG_UNITS])}(${value})`,
    () => `fns.isWithinInterval(${value}, { start: ${plain(g)}, end: ${plain(g)} })`,
    () => `fns.isWithinInterval(${plain(g)}, { start: ${value}, end: ${column(g)} })`,
    () =>
      `fns.compare${g.pick(['Asc', 'Desc'])}(${args}) ${g.pick(COMPARISONS)} ${g.pick([0, 1, -1])}`,
  )
}

function dayjsTest(g, value) {
  const [self, other] = pair(g, value, (each) => `dayjs${g.pick(['', '', '.utc'])}(${each})`)
  const unit = g.below(4) ? `, '${g.pick(DAYJS_UNITS)}'` : ''
  const tests = ['isBefore', 'isAfter', 'isSame', 'isSameOrBefore', 'isSameOrAfter']
  return g.run(
    () => `${self}.${g.pick(tests)}(${other}${unit})`,
    () => `${self}.diff(${other}${unit}${unit && g.pick(['', '', ', true'])}) ${count(g)}`,
    () => `dayjs(${plain(g)}).${g.pick(tests)}(${date(g, 0)}${unit})`,
    () => `dayjs().diff(${date(g, 0)}${unit}) ${count(g)}`,
    () =>
      `${value}.isBetween(${plain(g)}, ${plain(g)}${unit || ', null'}, '${g.pick(['()', '[)', '[]'])}')`,
    () => `${self} ${g.pick(ORDERS)} ${other}`,
    () => `dayjs(${date(g, 0)}).${g.pick(['isToday', 'isTomorrow', 'isYesterday', 'isValid'])}()`,
  )
}

function partTest(g) {
  const part = g.pick(['Day', 'Month', 'Hours', 'Date', 'Minutes'])
  return g.run(
    () => `${column(g)}.get${part}() ${count(g)}`,
    () => `fns.get${part}(${column(g)}) ${count(g)}`,
    () => `fns.is${g.pick(['Weekend', 'Sunday', 'Friday'])}(${column(g)})`,
    () => `dayjs(${column(g)}).${g.pick(['day', 'month', 'hour', 'date'])}() ${count(g)}`,
  )
}

/** The same day or month as a plain date, by their parts. */
function calendarTest(g) {
  const [own, other] = [column(g), plain(g)]
  const parts = ['FullYear', 'Month', 'Date'].slice(0, 2 + g.below(2))
  return parts.map((part) => `${own}.get${part}() === ${other}.get${part}()`).join(' && ')
}

function textTest(g) {
  const cuts = ['slice(0, 10)', 'substring(0, 7)', ...(g.sql ? ['slice(5, 10)', 'slice(11)'] : [])]
  const iso = `.toISOString().${g.pick([...cuts, "split('T')[0]"])}`
  return g.run(
    () =>
      `${pair(g, date(g, g.below(2))).join(`.toDateString() ${g.pick(['===', '!=='])} `)}.toDateString()`,
    () => pair(g, column(g)).join(`${iso} ${g.pick(['===', '!=='])} `) + iso,
  )
}

export function datePredicate(g) {
  const depth = g.pick([0, 1, 1, 2])
  const test = g.run(
    () => pair(g, date(g, depth || 1)).join(` ${g.pick(ORDERS)} `),
    () => dateFnsTest(g, date(g, depth)),
    () => dayjsTest(g, moment(g, depth)),
    () => dateFnsTest(g, date(g, 0)),
    () => dayjsTest(g, moment(g, 0)),
    () => (g.sql && g.below(2) ? partTest(g) : g.below(4) ? textTest(g) : calendarTest(g)),
  )
  return `(r) => ${test}`
}
