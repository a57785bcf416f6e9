import { total } from '../calls/report.js'
import { callSource } from './draw/case.js'
import { sourceOf } from './draw/tree.js'
import { outcomeText } from './judge.js'

export function describeFailure(name, { fault, drawn, outcomes }) {
  const { strict, sql, omit, hook, label, rules } = drawn.client
  const client = [
    `rules for ${rules}`,
    strict && 'strictUndefinedChecks',
    sql && 'withSql',
    omit && `omit: ${omit}`,
    hook && `a pass-through hook ${hook}`,
    label && `a result extension ${label}, whose label needs ${sourceOf(drawn.parts.needs)}`,
  ]
  return [
    `${fault}: TEST_DATABASES=${name} FUZZ_SEED=${drawn.seed} FUZZ_ARGUMENTS=1 npm run fuzz -- arguments`,
    `client: ${client.filter(Boolean).join('; ')}`,
    callSource(drawn),
    ...Object.entries(outcomes).map(([who, outcome]) => {
      return `${who}: ${outcomeText(outcome).replace(/\s+/g, ' ').slice(0, 500)}`
    }),
  ].join('\n  ')
}

export function describeTally(name, seed, { cases, milliseconds, changed, verdicts, ...tally }) {
  const share = (count) => `${((100 * count) / cases).toFixed(1)}%`
  const byKind = (counts) => `${share(total(counts))} ${JSON.stringify(counts)}`
  return [
    `${name}, seed ${seed}: ${cases} cases at ${(milliseconds / cases).toFixed(1)} ms, ${share(changed)} change a table`,
    Object.entries(verdicts)
      .map(([verdict, count]) => `${verdict} ${share(count)}`)
      .join(', '),
    `refused, though plain Prisma accepts ${byKind(tally.refused)}`,
    `failed ${byKind(tally.failed)}`,
  ].join('\n  ')
}
