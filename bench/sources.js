import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from '../scripts/fresh.js'

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** A new folder of files. It is inside the repository, so that the package resolves by name. */
export function scratch(name, files) {
  const folder = join(root, 'bench/generated', name)
  rmSync(folder, { recursive: true, force: true })
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  return folder
}

/** A module of 25 lines that has nothing to transform. */
export const ordinaryCode = (n) => `
export interface Account { id: number; age: number; name: string; tags: string[] }

export class Registry {
  private readonly accounts = new Map<number, Account>()

  add(account: Account): this {
    if (this.accounts.has(account.id)) throw new Error(\`Duplicate \${account.id} in ${n}\`)
    this.accounts.set(account.id, account)
    return this
  }

  countByTag(): Record<string, number> {
    const counts: Record<string, number> = {}
    for (const { tags } of this.accounts.values()) {
      for (const tag of tags) counts[tag] = (counts[tag] ?? 0) + 1
    }
    return counts
  }
}

export async function load(fetchPage: (page: number) => Promise<Account[]>): Promise<Registry> {
  const pages = await Promise.all([0, 1, ${n}].map(fetchPage))
  return pages.flat().reduce((registry, account) => registry.add(account), new Registry())
}
`

export const helpers = (count) =>
  times(
    count,
    (n) => `
/** @expressionify */
export const rule${n} = (a: Account, min: number) => a.age >= min + ${n} && a.name !== 'Bob'
`,
  ).join('')
