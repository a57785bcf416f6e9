import { total } from '../calls/report.js'
import { delegateOf, Thrown } from './perform.js'

const SHOWN_SQL = 170

function show(value) {
  if (typeof value !== 'object' || value === null) return String(value)
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`
  const isShown = ([key, part]) => !/^(region|accountRegion)$/.test(key) && part !== undefined
  const parts = Object.entries(value).filter(isShown)
  return `{ ${parts.map(([key, part]) => `${key}: ${show(part)}`).join(', ')} }`
}

function describeError(error) {
  if (error instanceof Thrown) return 'its own error'
  const reason = error.message.trim().split('\n').at(-1).slice(0, 110)
  return `${error.code ?? error.name} ${reason}`
}

function describeOutcome(outcome) {
  if (!outcome) return ''
  const { status, value, error } = outcome
  if (status === 'rejected') return ` // rejects: ${describeError(error)}`
  return status === 'pending' ? ' // never ends' : ` // resolves ${value ? show(value) : ''}`
}

function linesOf(step, db, run) {
  const outcome = describeOutcome(run.outcomes.find((each) => each.step === step))
  const indented = (lines) => lines.map((line) => `  ${line}`)
  const each = (client) => indented(step.steps.flatMap((inner) => linesOf(inner, client, run)))
  const prefixed = (prefix, [first, ...rest]) => [prefix + first, ...rest]
  switch (step.kind) {
    case 'call': {
      const blame = step === run.call ? '  <-- HERE' : ''
      return [`${db}.${delegateOf(step)}.${step.operation}(${show(step.args)})${outcome}${blame}`]
    }
    case 'transaction': {
      const options = step.isolationLevel ? `, { isolationLevel: '${step.isolationLevel}' }` : ''
      return [`${db}.$transaction(async (tx) => {`, ...each('tx'), `}${options})${outcome}`]
    }
    case 'batch':
      return [`${db}.$transaction([`, ...each(db), `])${outcome}`]
    case 'together':
      return [`Promise.${step.method}([`, ...each(db), '])']
    case 'caught':
      return prefixed('/* caught */ ', linesOf(step.step, db, run))
    case 'unawaited':
      return prefixed('/* not awaited */ ', linesOf(step.step, db, run))
    case 'pause':
      return ['otherWork()']
    case 'throw':
      return ['throw new Error()']
  }
}

function describeStatement({ connection, sql, args, waited, isInjected, error }) {
  const values = [...args]
  const text = sql
    .replace(/\?|\$(\d+)/g, (_, number) => String(number ? args[number - 1] : values.shift()))
    .replace(/[`"]\w+[`"]\.|[`"]| RETURNING .*| OFFSET 0/g, '')
    .replace(/^SELECT id, .*? FROM/, 'SELECT … FROM')
  const notes = [
    waited && 'waits',
    isInjected ? 'MADE TO FAIL' : error && `fails: ${error.message.slice(0, 60)}`,
  ].filter(Boolean)
  return `  ${connection.padEnd(3)}${text.slice(0, SHOWN_SQL)}${notes.map((it) => ` -- ${it}`).join('')}`
}

/** All that is needed to see a failure again: by its seed, or by hand. */
export function describeFailure({ name, seed, schema }, run) {
  const { drawn, failure, log, late, journal } = run
  const setting = [
    drawn.adapter !== 'own' && drawn.adapter,
    drawn.sql && 'withSql',
    schema.isComposite && 'composite keys',
    `relationMode = "${schema.relationMode}"`,
    failure && `a failure of the ${failure.kind}`,
  ]
  return [
    `${run.fault} on ${name} (${setting.filter(Boolean).join(', ')})`,
    `TEST_DATABASES=${name} FUZZ_SEED=${seed} FUZZ_CONCURRENT=1 npm run fuzz -- concurrent`,
    drawn.actors.some(({ rules }) => rules) &&
      `const mine = db.$extends(restrict({ $allModels: ${show(drawn.rules)} }))`,
    ...drawn.actors.flatMap(({ rules, step }) => linesOf(step, rules ? 'mine' : 'db', run)),
    'Sent:',
    ...log.map(describeStatement),
    ...late.map((sql) => `  After its transaction ended: ${sql.slice(0, 60)}`),
    `Stored:${journal.length > 0 ? '' : ' nothing'}`,
    ...journal.map(({ model, before, after }) => `  ${model} ${show(before)} -> ${show(after)}`),
  ]
    .filter(Boolean)
    .join('\n')
}

export function describeTally(name, seed, tally) {
  const { cases, runs, calls, stored, waited, refused, failed, milliseconds } = tally
  const share = (count, all) => `${((100 * count) / all).toFixed(1)}%`
  return [
    `${name}, seed ${seed}: ${calls} calls in ${cases} cases, at ${Math.round(milliseconds / cases)} ms a case`,
    `${runs - cases} more runs with an injected failure`,
    `${share(stored, cases)} store a write, ${share(waited, cases)} wait for a lock, ${share(refused, cases)} are refused`,
    `failed ${share(total(failed), cases)}`,
    ...Object.entries(failed).map(([kind, count]) => `  ${count} × ${kind}`),
  ].join('\n  ')
}
