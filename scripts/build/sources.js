import { relative, sep } from 'node:path'
import { filesIn, root } from '../fresh.js'

export const sourcesIn = (folder) => filesIn(folder).filter((file) => /(?<!\.d)\.ts$/.test(file))

export const fromRoot = (path) => relative(root, path).replaceAll(sep, '/')
