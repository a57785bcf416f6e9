/** Values that can stand in any place, by kind, as source. */
export const ODD_VALUES = {
  falsy: ["''", '0', 'NaN', '0n', '-0', 'false'],
  truthy: ['true', '1', '-1', "'true'", "'false'", "'0'", "'posts'", '1n'],
  null: ['null'],
  undefined: ['undefined'],
  'Prisma.skip': ['Prisma.skip'],
  number: ['9', "'9'", '9n', '9.5', '2', "'2'", '2 ** 31', '2 ** 53', 'Infinity'],
  empty: ['{}', '[]', '[[]]', '[{}]', '[null]', '[undefined]', 'Object.create(null)', 'Array(1)'],
  boxed: [
    'Object(false)',
    'Object(true)',
    'Object(9)',
    "Object('ann')",
    "Object('')",
    'Object(1n)',
  ],
  'null type': [
    'Prisma.DbNull',
    'Prisma.JsonNull',
    'Prisma.AnyNull',
    "'DbNull'",
    "{ [Symbol.for('prisma.objectEnumValue')]: true, _getName: () => 'DbNull' }",
  ],
  'field reference': [
    'db.user.fields.id',
    'db.post.fields.tenant',
    '{ ...db.post.fields.tenant }',
    "{ _ref: 'tenant', _container: 'Post' }",
  ],
  Decimal: ['new Prisma.Decimal(9)', 'new Prisma.Decimal(NaN)', "decimalLike('9')"],
  Date: ['new Date(0)', 'new Date(NaN)', "{ [Symbol.toStringTag]: 'Date' }"],
  bytes: [
    'Buffer.from([0xfe])',
    'new Uint8Array([0xff, 0xfe]).subarray(1)',
    'new Uint8Array()',
    'new Int8Array([-2])',
    'new DataView(Uint8Array.of(0xfe).buffer)',
    'Uint8Array.of(0xfe).buffer',
    "'/g=='",
  ],
  '$type tag': [
    "{ $type: 'BigInt', value: '9' }",
    "{ $type: 'Bytes', value: '/g==' }",
    "{ $type: 'Decimal', value: '9' }",
    "{ $type: 'Enum', value: 'DbNull' }",
    "{ $type: 'Json', value: '{}' }",
    "{ $type: 'Param', value: 'id' }",
    "{ $type: 'FieldRef', value: { _ref: 'tenant', _container: 'Post' } }",
  ],
  'not data': [
    "Symbol('odd')",
    '() => true',
    'isRanked',
    'promote',
    'new Map([[1, 2]])',
    'new Set([9])',
    '/ann/',
    "new Error('odd')",
    'Promise.resolve({})',
    'Prisma.sql`1 = 1`',
    "cyclic('AND')",
  ],
  'another place': [
    '{ set: 9 }',
    '{ increment: 8 }',
    '{ not: 1 }',
    '{ id: 9 }',
    '{ some: {} }',
    '{ is: {} }',
    '{ where: {} }',
    "{ _count: 'desc' }",
    '{ connect: { id: 9 } }',
    '{ select: { name: true } }',
    '{ $scalars: true }',
    '{ arguments: {}, selection: { $scalars: true } }',
  ],
}

/** Keys that mean something to Prisma's serializer or to JavaScript. */
export const SPECIAL_KEYS = `$scalars $composites $type __prismaRawParameters__ values toJSON
  __proto__ constructor toString hasOwnProperty then length arguments selection`.split(/\s+/)

/** Keys that mean something in some place of some call. */
export const ARGUMENT_KEYS = `where select include omit data orderBy cursor take skip limit distinct
  by having _count _all _sum _max AND OR NOT is isNot some every none set connect disconnect create
  update delete deleteMany skipDuplicates relationLoadStrategy`.split(/\s+/)
