import { native_types } from '@prisma/prisma-schema-wasm'

/** The names of a provider's native types, as Prisma itself lists them. */
export function nativeNamesOf(provider) {
  const files = [['schema.prisma', `datasource db {\n  provider = "${provider}"\n}`]]
  return JSON.parse(native_types(JSON.stringify(files)))
    .map(({ name }) => name)
    .sort()
}
