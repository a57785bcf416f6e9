const bytes = ({ g, bytesType }, values) => `${bytesType}.from([${g.pick(values)}])`

const VALUES = {
  tenant: ['1', '1', '2'],
  name: ["'ann'", "'bob'", "''"],
  rank: ['0', '1', '3'],
  price: ['1.5', "'20'", 'new Prisma.Decimal(1.5)', "decimalLike('20')"],
  at: ['new Date(0)', "'2024-06-01T00:00:00.000Z'"],
  big: ['5n', '7'],
}

export function drawValue({ g }, column) {
  if (column !== 'meta') return g.pick(VALUES[column])
  return g.oneOf(
    () => ({ name: "'ann'" }),
    () => ({ where: { AND: ['1', 'null'] }, set: 'true' }),
    () => ['1', { name: "'bob'" }],
    () => g.pick(["'text'", '0', 'false', 'Prisma.JsonNull', 'Prisma.DbNull']),
  )
}

/** The values of a key that the first world has. About one in three is a hidden row's. */
export function drawKey(scene, { key }) {
  const { g } = scene
  if (key[0] === 'key')
    return [bytes(scene, ['0xff', '0xff', '0xff', '0x61', '0xfe', '0xfe', '0xfd'])]
  if (key[1]) return g.pick(['1 1', '1 1', '2 2', '2 2', '1 2', '1 71']).split(' ')
  return [g.pick(['1', '1', '1', '2', '3', '3', '9', '71'])]
}

/** The values of a key that no row has. */
export function newKey(scene, { key }) {
  const number = `${20 + scene.created++}`
  if (key[0] === 'key') return [bytes(scene, [number])]
  return key[1] ? ['5', number] : [number]
}

export const named = (names, values) =>
  Object.fromEntries(names.map((name, at) => [name, values[at]]))
