#!/usr/bin/env node
import { run } from './run.js'

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

const { stdout, stderr } = process
process.exitCode = await run(process.argv.slice(2), { cwd: process.cwd(), stdout, stderr })
