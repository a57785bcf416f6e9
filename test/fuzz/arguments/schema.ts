// No relation has a referential action, so nothing that the manual allows can change a hidden row.
const INERT = 'onDelete: NoAction, onUpdate: NoAction'
const COMMON = `
    tenant Int    @default(1)
    name   String @default("new")
    rank   Int    @default(0)
    meta   Json?`

export function modelsText(provider) {
  const bytes = provider === 'mysql' ? '@db.VarBinary(16)' : ''
  return `
  model User {
    id Int @id ${COMMON}
    price   Decimal?
    at      DateTime?
    big     BigInt?
    posts   Post[] @relation("Author")
    liked   Post[] @relation("Likes")
    profile Profile?
  }
  model Profile {
    id Int @id ${COMMON}
    userId Int  @unique
    user   User @relation(fields: [userId], references: [id], ${INERT})
  }
  model Folder {
    key Bytes @id ${bytes} ${COMMON}
    posts Post[]
  }
  model Tray {
    shelf Int
    slot  Int ${COMMON}
    posts Post[]
    @@id([shelf, slot])
  }
  model Post {
    id Int @id ${COMMON}
    authorId  Int
    author    User @relation("Author", fields: [authorId], references: [id], ${INERT})
    parentId  Int?
    parent    Post? @relation("Thread", fields: [parentId], references: [id], ${INERT})
    replies   Post[] @relation("Thread")
    folderKey Bytes? ${bytes}
    folder    Folder? @relation(fields: [folderKey], references: [key], ${INERT})
    shelf     Int?
    slot      Int?
    tray      Tray? @relation(fields: [shelf, slot], references: [shelf, slot], ${INERT})
    fans      User[] @relation("Likes")
  }`
}

const model = (table, key, others = []) => ({
  table,
  delegate: table.toLowerCase(),
  key,
  values: ['tenant', 'name', 'rank', 'meta', ...others],
  relations: [],
})

const user = model('User', ['id'], ['price', 'at', 'big'])
const profile = model('Profile', ['id'])
const folder = model('Folder', ['key'])
const tray = model('Tray', ['shelf', 'slot'])
const post = model('Post', ['id'])

function relate(from, forth, to, back) {
  from.relations.push(Object.assign(forth, { target: to, back }))
  to.relations.push(Object.assign(back, { target: from, back: forth }))
}

const list = (name) => ({ name, list: true })
relate(profile, { name: 'user', fields: ['userId'], required: true }, user, { name: 'profile' })
relate(post, { name: 'author', fields: ['authorId'], required: true }, user, list('posts'))
relate(post, { name: 'parent', fields: ['parentId'] }, post, list('replies'))
relate(post, { name: 'folder', fields: ['folderKey'] }, folder, list('posts'))
relate(post, { name: 'tray', fields: ['shelf', 'slot'] }, tray, list('posts'))
relate(post, list('fans'), user, list('liked'))

/** The same schema as data, with parents before their children. */
export const MODELS = [user, profile, folder, tray, post]

/** The table of the many-to-many relation, with the model that each column points at. */
export const LIKES = { table: '_Likes', sides: { A: post, B: user } }

export const foreignKeysOf = ({ relations }) => relations.filter(({ fields }) => fields)

export const columnsOf = (owner) => [
  ...owner.key,
  ...owner.values,
  ...foreignKeysOf(owner).flatMap(({ fields }) => fields),
]

export const fieldsOf = (owner) => [...columnsOf(owner), ...owner.relations.map(({ name }) => name)]
