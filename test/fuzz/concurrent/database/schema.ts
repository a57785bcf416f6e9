/** Neighbours differ in both respects, so a short run meets each of them. */
export const SCHEMAS = [
  { isComposite: false, relationMode: 'foreignKeys' },
  { isComposite: true, relationMode: 'prisma' },
  { isComposite: true, relationMode: 'foreignKeys' },
  { isComposite: false, relationMode: 'prisma' },
]

/** `stamp` is the number of the call that last wrote the row. */
export function modelsOf({ isComposite }) {
  const columns = `
    id      Int
    region  Int @default(0)
    tenant  Int
    balance Int
    stamp   Int
    @@id([${isComposite ? 'id, region' : 'id'}])`
  const rest = isComposite ? ', region' : ''
  return `
  model Account {
    cards   Card[]${columns}
  }
  model Card {
    accountId     Int
    accountRegion Int @default(0)
    account Account @relation(fields: [accountId${rest && ', accountRegion'}], references: [id${rest}])${columns}
  }`
}

export const keyOf = ({ isComposite }, id) =>
  isComposite ? { id_region: { id, region: 0 } } : { id }

/** The rules hide tenant 2. Only accounts 1 to 3 have cards. */
export const ROWS = {
  Account: [
    { id: 1, tenant: 1, balance: 100, stamp: 0 },
    { id: 2, tenant: 1, balance: 50, stamp: 0 },
    { id: 3, tenant: 2, balance: 100, stamp: 0 },
    { id: 4, tenant: 1, balance: 100, stamp: 0 },
    { id: 5, tenant: 1, balance: 50, stamp: 0 },
    { id: 6, tenant: 2, balance: 100, stamp: 0 },
  ],
  Card: [
    { id: 1, tenant: 1, balance: 100, stamp: 0, accountId: 1 },
    { id: 2, tenant: 2, balance: 100, stamp: 0, accountId: 1 },
    { id: 3, tenant: 1, balance: 50, stamp: 0, accountId: 3 },
  ],
}

export const columnsOf = (model) => Object.keys(ROWS[model][0])
