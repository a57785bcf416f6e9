import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { wasm } from '@prisma/client/runtime/query_compiler_fast_bg.postgresql.wasm-base64.mjs'
import { readSchema } from 'prisma-expressionify'
import { expect, test } from 'vitest'

const datamodel = readFileSync(new URL('fixtures/awkward.prisma', import.meta.url), 'utf8')

// This module can serve one compiler. Other tests' clients use its ES module twin.
const runtime = createRequire(import.meta.url)(
  '@prisma/client/runtime/query_compiler_fast_bg.postgresql.js',
)

// Prisma's parser does not report join tables, so the SQL of its query compiler is the oracle.
const { instance } = await WebAssembly.instantiate(Buffer.from(wasm, 'base64'), {
  './query_compiler_fast_bg.js': runtime,
})
runtime.__wbg_set_wasm(instance.exports)
instance.exports.__wbindgen_start()
const compiler = new runtime.QueryCompiler({
  datamodel,
  provider: 'postgres',
  connectionInfo: { supportsRelationJoins: false },
})

test.each([
  ['User', 'following'],
  ['User', 'fans'],
  ['User', 'wished'],
  ['item', 'wishers'],
])('%s.%s uses the join table and column that Prisma does', (modelName, field) => {
  const query = { arguments: { where: { [field]: { some: {} } } }, selection: { id: true } }
  const plan = compiler.compile(JSON.stringify({ modelName, action: 'findMany', query }))
  const sql = JSON.stringify(plan).replaceAll('\\"', '')

  const model = readSchema(datamodel).model(modelName)
  const { namespace, table, own, target } = model.fields.get(field).link
  expect(sql).toContain(`FROM ${namespace}.${table} AS t0`)
  expect(sql).toContain(`(${model.namespace}.${model.table}.id) = (t0.${own})`)
  expect(sql).toContain(`(j0.id) = (t0.${target})`)
})
