import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import expressionify from './transformer/hosts/unplugin.js'

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url))

const SLOW = ['test/slow/**/*.test.ts', 'test/fuzz/stored/*.test.ts']

export default defineConfig({
  plugins: [
    expressionify.vite({
      include: [source('test/**/*.ts'), source('playground/src/**/*.ts'), source('bench/rules.js')],
    }),
  ],
  resolve: {
    alias: [
      { find: /^prisma-expressionify$/, replacement: source('runtime/entries/index.ts') },
      {
        find: /^prisma-expressionify\/(sql|mongodb|elasticsearch|date-fns|dayjs)$/,
        replacement: source('runtime/entries/$1.ts'),
      },
    ],
  },
  test: {
    globalSetup: 'test/support/global-setup.ts',
    // By default two cores would get one worker. Much of a test's time is spent waiting.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: SLOW,
          // Loading the compiler, Prisma and PGlite anew for each file takes a third of the run.
          isolate: false,
          setupFiles: 'test/support/fresh-file.ts',
        },
      },
      {
        extends: true,
        test: {
          name: 'slow',
          include: SLOW,
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      },
    ],
  },
})
