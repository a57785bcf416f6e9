import { expect, onTestFinished, test } from 'vitest'
import { createProject, versionsOf } from '../../support/project.js'

const SCHEMA = `generator client {
  provider = "prisma-client"
  output   = "../generated"
}

datasource db {
  provider = "sqlite"
}

model User {
  id   Int    @id
  name String
  age  Int?
}
`

const FILES = {
  'prisma/schema.prisma': SCHEMA,
  'next.config.js': `export default {
    serverExternalPackages: ['@prisma/adapter-libsql'],
    typescript: { ignoreBuildErrors: true },
    turbopack: {
      rules: {
        '*.{ts,tsx}': { condition: { not: 'foreign' }, loaders: ['prisma-expressionify/loader'] },
      },
    },
  }`,
  'lib/rules.ts': `import type { User } from '../generated/client'
    /** @expressionify */
    export function isAdult(user: User) {
      return (user.age ?? 0) >= 18
    }`,
  'lib/db.ts': `import { PrismaLibSql } from '@prisma/adapter-libsql'
    import { expressionify } from 'prisma-expressionify'
    import { PrismaClient } from '../generated/client'
    const adapter = new PrismaLibSql({ url: 'file:app.db' })
    export const db = new PrismaClient({ adapter }).$extends(expressionify())`,
  'app/actions.ts': `'use server'
    import { db } from '../lib/db'
    export async function countOver(age: number) {
      return db.user.count({ where: (u) => u.age !== null && u.age > age })
    }`,
  'app/badge.tsx': `'use client'
    import { isAdult } from '../lib/rules'
    export const Badge = ({ user }) => <i>{isAdult(user) ? 'adult' : 'minor'}</i>`,
  'app/layout.tsx': `export default function Layout({ children }) {
      return <html><body>{children}</body></html>
    }`,
  'app/page.tsx': `import { db } from '../lib/db'
    import { isAdult } from '../lib/rules'
    import { countOver } from './actions'
    import { Badge } from './badge'
    export default async function Page() {
      const hidden = 'Cy'
      const users = await db.user.findMany({ where: (u) => isAdult(u) && u.name !== hidden })
      const text = users.map((user) => user.name).join() + ' ' + (await countOver(20))
      return <main><p>{text}</p><Badge user={users[0]} /></main>
    }`,
  'seed.js': `import { createClient } from '@libsql/client'
    await createClient({ url: 'file:app.db' }).executeMultiple(\`
      CREATE TABLE User (id INTEGER PRIMARY KEY, name TEXT NOT NULL, age INTEGER);
      INSERT INTO User VALUES (1, 'Ann', 30), (2, 'Bob', 12), (3, 'Cy', 40), (4, 'Di', NULL), (5, 'Ed', 18);
    \`)`,
}

test('a Next.js production build with Turbopack queries SQLite from a server component', async () => {
  const project = await createProject({
    dependencies: {
      ...versionsOf('prisma', '@prisma/client', '@prisma/adapter-libsql'),
      ...versionsOf('typescript', '@types/node'),
      '@types/react': '^19.0.0',
      next: '~16.5.2',
      react: '^19.0.0',
      'react-dom': '^19.0.0',
    },
    files: FILES,
  })
  onTestFinished(project.remove)
  await project.generatePrisma()
  await project.run('node', ['seed.js'])
  const { stdout } = await project.run('next', ['build'], { env: { NEXT_TELEMETRY_DISABLED: '1' } })
  expect(stdout).toContain('Turbopack')
  expect(project.read('.next/server/app/index.html')).toContain('<p>Ann,Ed 2</p><i>adult</i>')
})
