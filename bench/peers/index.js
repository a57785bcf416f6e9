// The peers have a package of their own, so that only `npm run bench` installs them.
export { AbilityBuilder } from '@casl/ability'
export { accessibleBy, createPrismaAbility } from '@casl/prisma/runtime'
export { PlanKind, queryPlanToPrisma } from '@cerbos/orm-prisma'
export * as drizzle from 'drizzle-orm'
export * as drizzlePg from 'drizzle-orm/pg-core'
export * as kysely from 'kysely'
