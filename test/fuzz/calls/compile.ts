import { callSource } from './draw/case.js'
import { numbers } from './draw/lists.js'

const IMPORT = "import { asc, desc, expr, expressionify, restrict } from 'prisma-expressionify'\n"
export const USERS = 'const someone = { rank: 1 }, nobody = undefined'

/** Turns the source of a case into two sets of clients and calls: as written, and transformed. */
export function compilerFor(product, database, schema) {
  const names = { ...product, numbers, Prisma: database.Prisma }
  const run = (code) =>
    new Function(...Object.keys(names), `${code}\nreturn value`)(...Object.values(names))
  const asWritten = (source, declarations = []) =>
    run([USERS, ...declarations, `const value = ${source}`].join(';\n'))
  const transformed = (source, declarations = []) => {
    const text = IMPORT + [USERS, ...declarations, `const value = ${source}`].join(';\n')
    const { code, diagnostics } = product.transformSource(text, 'case.js')
    if (diagnostics.length > 0) throw new Error(`${diagnostics[0].message}\n${text}`)
    return run(code.replace(IMPORT.trim(), ''))
  }

  const clients = new Map()
  const cached = (key, make) => clients.get(key) ?? clients.set(key, make()).get(key)
  const baseClient = (sql, omits) =>
    cached(`${sql} ${omits}`, () => {
      const omit = Object.fromEntries(
        schema.models.map(({ delegate }) => [delegate, { name: true }]),
      )
      return database.newClient(sql ? product.withSql : undefined, omits ? { omit } : {})
    })
  const extended = (sql, omits, sources, compile) =>
    cached(`${sql} ${omits} ${sources}`, () =>
      sources.reduce(
        (db, source) => db.$extends(cached(`${compile.name} ${source}`, () => compile(source))),
        baseClient(sql, omits),
      ),
    )

  return {
    forOracle({ client: { omits, extensions }, calls, declarations }) {
      const sources = extensions.map(({ source, plain }) => plain ?? source)
      const values = asWritten(
        `[${calls.map(({ args, fluent }) => `[${args}, ${fluent?.args}]`)}]`,
        declarations,
      )
      return {
        client: extended(false, omits, sources, asWritten),
        calls: calls.map((call, at) => {
          const [args, fluentArgs] = values[at]
          return { ...call, args, fluent: call.fluent && { ...call.fluent, args: fluentArgs } }
        }),
      }
    },
    forProduct({ client: { sql, omits, extensions }, calls, declarations }) {
      const sources = extensions.map(({ source }) => source)
      return {
        client: extended(sql, omits, sources, transformed),
        calls: transformed(`[${calls.map((call) => `(db) => ${callSource(call)}`)}]`, declarations),
      }
    },
  }
}
