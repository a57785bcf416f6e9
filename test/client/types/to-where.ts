import { explain, readSchema, toWhere } from 'prisma-expressionify'
import { expectTypeOf } from 'vitest'
import type { Prisma } from '../../../prisma/generated/postgresql/client.js'
import { computing, db, isAdult, isPublished, plain } from './client.js'

expectTypeOf(toWhere(plain.user, isAdult)).toEqualTypeOf<Prisma.UserWhereInput>()
db.user.findMany({ where: toWhere(db.user, (u) => u.posts.some(isPublished)) })
plain.user.findMany({ where: toWhere(readSchema('').model('User'), isAdult) })
explain(computing.user, (u) => u.isAdult, { text: 'exact' })

// @ts-expect-error A predicate for another model.
toWhere(db.user, isPublished)
// @ts-expect-error A misspelt field.
toWhere(plain.user, (u) => u.nme)
// @ts-expect-error A promise is always truthy.
explain(plain.user, async (u) => u.active)
