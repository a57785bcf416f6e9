const NATIVE = {
  postgresql: {
    small: 'SmallInt',
    code: 'VarChar(3)',
    cost: 'Decimal(6, 2)',
    day: 'Date',
    clock: 'Time(0)',
    token: 'Uuid',
  },
  mysql: {
    small: 'SmallInt',
    code: 'VarChar(3)',
    cost: 'Decimal(6, 2)',
    day: 'Date',
    clock: 'Time(0)',
    year: 'Year',
    bit: 'Bit(1)',
  },
}

export function models(provider) {
  const native = (name) => (NATIVE[provider]?.[name] ? `@db.${NATIVE[provider][name]}` : '')
  return `
    enum Tier {
      BASIC @map("basic tier")
      GOLD
    }
    model Account {
      id        Int       @id
      name      String    @unique @map("full name")
      nick      String?
      balance   Int
      bonus     Int       @default(0)
      limit     Int?
      rate      Float     @default(0.5)
      big       BigInt    @default(0)
      active    Boolean   @default(true)
      tier      Tier      @default(BASIC)
      opened    DateTime
      closed    DateTime?
      updatedAt DateTime  @updatedAt
      settings  Json?
      small     Int       @default(1) ${native('small')}
      code      String    @default("ab") ${native('code')}
      cost      Decimal   @default(1.25) ${native('cost')}
      day       DateTime? ${native('day')}
      clock     DateTime? ${native('clock')}
      token     String?   ${native('token')}
      year      Int?      ${native('year')}
      bit       Boolean?  ${native('bit')}
      parentId  Int?
      parent    Account?  @relation("Family", fields: [parentId], references: [id])
      children  Account[] @relation("Family")
      payments  Payment[]
      @@map("accounts")
    }
    model Payment {
      id        Int     @id
      amount    Int
      hidden    Boolean @default(false)
      accountId Int
      account   Account @relation(fields: [accountId], references: [id])
    }
    model Flag {
      owner Int
      topic Int
      on    Boolean
      @@id([owner, topic])
    }`
}

const opened = new Date('2020-02-29T12:30:45.123Z')
const updatedAt = new Date('2021-01-01T00:00:00Z')

export async function refill(client) {
  const accounts = [
    { id: 1, name: 'ann', nick: 'a', balance: 100, bonus: 5, limit: 7, tier: 'GOLD' },
    { id: 2, name: 'bob', balance: 30, bonus: 1, parentId: 1, active: false },
    { id: 3, name: 'cy', nick: 'c', balance: -9, limit: 0, parentId: 2 },
    { id: 4, name: 'di', balance: 2, parentId: 3 },
  ]
  const payments = [
    { id: 1, accountId: 1, amount: 10 },
    { id: 2, accountId: 1, amount: 200, hidden: true },
    { id: 3, accountId: 3, amount: 7 },
  ]
  await client.$transaction([
    client.payment.deleteMany(),
    client.account.updateMany({ data: { parentId: null } }),
    client.account.deleteMany(),
    client.account.createMany({ data: accounts.map((it) => ({ ...it, opened, updatedAt })) }),
    client.payment.createMany({ data: payments }),
  ])
}
