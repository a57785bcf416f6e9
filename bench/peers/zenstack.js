import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { transformSync } from 'esbuild'

process.env.DO_NOT_TRACK = '1'
// ZenStack's parser asks for Node 22, and needs only this of it.
Object.groupBy ??= (items, keyOf) => {
  const groups = Object.create(null)
  for (const item of items) (groups[keyOf(item)] ??= []).push(item)
  return groups
}

/** A client of ZenStack with its policy plugin, on a pool of `pg`. */
export async function zenStackClient(zmodel, pool) {
  const { loadDocument } = await import('@zenstackhq/language')
  const { ZenStackClient } = await import('@zenstackhq/orm')
  const { PostgresDialect } = await import('@zenstackhq/orm/dialects/postgres')
  const { PolicyPlugin } = await import('@zenstackhq/plugin-policy')
  const { TsSchemaGenerator } = await import('@zenstackhq/sdk')

  // The generated schema imports ZenStack, so it must be where that resolves.
  const modules = fileURLToPath(new URL('node_modules', import.meta.url))
  const path = (name) => join(modules, name)
  writeFileSync(path('schema.zmodel'), zmodel)
  const plugins = [path('@zenstackhq/plugin-policy/plugin.zmodel')]
  // Prisma's generated client sets this global, and ZenStack would look for its own files there.
  delete globalThis.__dirname
  const { success, errors, model } = await loadDocument(path('schema.zmodel'), plugins)
  if (!success) throw new Error(errors.join('\n'))
  const options = { outDir: modules, generateModelTypes: false, generateInputTypes: false }
  await new TsSchemaGenerator().generate(model, options)
  const { code } = transformSync(readFileSync(path('schema.ts'), 'utf8'), { loader: 'ts' })
  writeFileSync(path('schema.mjs'), code)

  const { schema } = await import(pathToFileURL(path('schema.mjs')))
  const dialect = new PostgresDialect({ pool })
  return new ZenStackClient(schema, { dialect }).$use(new PolicyPlugin())
}
