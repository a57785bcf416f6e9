import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { pages } from './pages.js'

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-')

function linksIn({ path, prose }) {
  return [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, file, anchor]) => ({ file: file ? posix.join(path, '..', file) : path, anchor }),
  )
}

function leadsSomewhere({ file, anchor }) {
  const page = pages.find(({ path }) => path === file)
  if (!page || !anchor) return existsSync(join(root, file))
  return [...page.prose.matchAll(/^#+ (.*)/gm)].some(([, heading]) => anchorOf(heading) === anchor)
}

test.each(pages.map((page) => [page.path, page]))('the links of %s lead somewhere', (_, page) => {
  expect(linksIn(page).filter((link) => !leadsSomewhere(link))).toEqual([])
})

test('the README links to every page', () => {
  const [readme, ...others] = pages
  const linked = linksIn(readme).map(({ file }) => file)
  expect(others.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([])
})
