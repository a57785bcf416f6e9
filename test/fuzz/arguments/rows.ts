export const HIDDEN_TENANT = 2

// As text, every byte above 0x7f is the same replacement character.
const byte = (value) => Uint8Array.of(value)

const VISIBLE = {
  User: [
    { id: 1, price: 1.5, at: new Date(0), big: 5n },
    { id: 2, price: 20 },
    { id: 3 },
    { id: 4 },
  ],
  Profile: [
    { id: 1, userId: 1 },
    { id: 2, userId: 9 },
    { id: 3, userId: 3 },
  ],
  Folder: [{ key: byte(0x61) }, { key: byte(0xff) }],
  Tray: [
    { shelf: 1, slot: 1 },
    { shelf: 2, slot: 2 },
  ],
  Post: [
    { id: 1, authorId: 1, folderKey: byte(0xff), shelf: 1, slot: 1 },
    { id: 2, authorId: 2, folderKey: byte(0xfe), shelf: 1, slot: 2, parentId: 0 },
    { id: 3, authorId: 9, parentId: 1 },
    { id: 4, authorId: 1 },
  ],
}

/** `own` is a key that the other world lacks, and `extras` are the ids of further posts. */
function hiddenRows({ own, ownByte, extras }) {
  const underVisibleRows = { authorId: 1, parentId: 1, folderKey: byte(0xff), shelf: 1, slot: 1 }
  return {
    User: [{ id: 0 }, { id: 9, price: own, big: BigInt(own) }, { id: own }],
    Profile: [
      { id: 0, userId: 0 },
      { id: 9, userId: 2 },
      { id: own, userId: own },
    ],
    Folder: [{ key: byte(0xfe) }, { key: byte(ownByte) }],
    Tray: [
      { shelf: 1, slot: 2 },
      { shelf: 2, slot: 1 },
      { shelf: 1, slot: own },
    ],
    Post: [
      { id: 0, authorId: 9 },
      ...[9, own, ...extras].map((id) => ({ id, ...underVisibleRows })),
    ],
  }
}

function world({ name, rank, ...keys }) {
  const hidden = hiddenRows(keys)
  const data = {}
  for (const [table, rows] of Object.entries(VISIBLE)) {
    data[table] = [
      ...hidden[table].map((row) => ({
        ...row,
        tenant: HIDDEN_TENANT,
        name,
        rank,
        meta: { name },
      })),
      ...rows.map((row, at) => ({
        ...row,
        name: at % 2 ? 'bob' : 'ann',
        rank: at,
        ...(at === 0 && { meta: { name: 'ann' } }),
      })),
    ]
  }
  const ofHidden = [9, keys.own, ...keys.extras].map((A) => ({ A, B: 1 }))
  data._Likes = [{ A: 1, B: 1 }, { A: 2, B: 3 }, { A: 1, B: keys.own }, ...ofHidden]
  return data
}

/**
 * Two sets of rows that differ only in the hidden ones: in their values, their number and some keys.
 * The manual lets a hidden row show through a unique violation or by blocking a delete. So the same
 * visible rows have hidden children in both, and no call creates a key that only one of them has.
 */
export const WORLDS = [
  world({ name: 'ann', rank: 3, own: 71, ownByte: 0xfd, extras: [] }),
  world({ name: 'zed', rank: -3, own: 72, ownByte: 0xfc, extras: [73, 74] }),
]
