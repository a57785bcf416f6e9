import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'

/** The code under test: this checkout's source, or the build of the one that FUZZ_CHECKOUT names. */
export async function loadProduct(checkout = process.env.FUZZ_CHECKOUT) {
  if (!checkout) {
    return {
      ...(await import('prisma-expressionify')),
      ...(await import('prisma-expressionify/sql')),
      ...(await import('../../../transformer/transform-source.js')),
    }
  }
  const require = createRequire(join(resolve(checkout), 'package.json'))
  return {
    ...require('prisma-expressionify'),
    ...require('prisma-expressionify/sql'),
    ...require('./dist/cjs/transformer/transform-source.js'),
  }
}
