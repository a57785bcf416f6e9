export type Provider = 'postgresql' | 'cockroachdb' | 'mysql' | 'sqlite' | 'sqlserver' | 'mongodb'

export type ScalarType =
  'String' | 'Boolean' | 'Int' | 'BigInt' | 'Float' | 'Decimal' | 'DateTime' | 'Json' | 'Bytes'

export interface Schema {
  readonly provider: Provider
  /** With 'prisma' the database has no foreign keys, so a key may point at no row. */
  readonly relationMode: 'foreignKeys' | 'prisma'
  /** SQLite before 3.45 finds no Json key with a double quote, however the path spells it. */
  readonly missesQuotedKeys: boolean
  /** Finds a model or view by its schema name (`User`) or its delegate's name (`user`). */
  model(name: string): Model
}

/** A model, a view or a composite type, as the schema's text has it. Every look-up gives the same object. */
export interface Model {
  readonly kind: 'model' | 'view' | 'type'
  readonly name: string
  /** The name in the database, after `@@map`. */
  readonly table: string
  /** From `@@schema`. */
  readonly namespace: string | undefined
  readonly schema: Schema
  /** The fields that the client returns, so none with `@ignore` or an `Unsupported` type. */
  readonly fields: ReadonlyMap<string, Field>
  /** The primary key's field names, or else those of the first required unique key. */
  readonly key: readonly string[]
  /** What a unique filter calls that key, such as `orgId_id`. */
  readonly keyName: string
  /** The field names of each `@id`, `@unique` and `@@index` that covers all rows. */
  readonly indexes: readonly (readonly string[])[]
  /** The field names of each `@id` and `@unique` that covers all rows. */
  readonly uniqueKeys: readonly (readonly string[])[]
}

export interface Enum {
  readonly name: string
  /** The type's name in the database, after `@@map`. */
  readonly dbName: string
  readonly namespace: string | undefined
  /** From each value as the client sees it to the value as stored, in the schema's order. */
  readonly values: ReadonlyMap<string, string>
}

interface FieldBase {
  readonly name: string
  readonly optional: boolean
  readonly list: boolean
}

export interface ScalarField extends FieldBase {
  readonly kind: 'scalar'
  readonly type: ScalarType
  /** The name in the database, after `@map`. */
  readonly column: string
  /** Says what the native type means, and which one is the default. */
  readonly provider: Provider
  /** `@db.Decimal(10, 2)` is `{ name: 'Decimal', args: ['10', '2'] }`. */
  readonly native: { readonly name: string; readonly args: readonly string[] } | undefined
}

export interface EnumField extends FieldBase {
  readonly kind: 'enum'
  readonly enum: Enum
  readonly column: string
}

/** A relation, or an embedded composite type. */
export interface RelationField extends FieldBase {
  readonly kind: 'relation'
  readonly target: Model
  readonly link: Link
  /** The same relation as the target sees it. Absent for a composite type, and under `@ignore`. */
  readonly opposite: RelationField | undefined
  /** On the side that holds the foreign key: what becomes of this row when its target changes. */
  readonly onDelete: ReferentialAction
  readonly onUpdate: ReferentialAction
}

export type ReferentialAction = 'Cascade' | 'SetNull' | 'SetDefault' | 'Restrict' | 'NoAction'

export type Link =
  // Rows are related where `own[i]` here equals `target[i]` there. Both hold field names.
  | {
      readonly kind: 'keys'
      readonly own: readonly string[]
      readonly target: readonly string[]
      /** Whether `own` is the foreign key. */
      readonly holdsForeignKey: boolean
    }
  // An implicit many-to-many table. Its columns hold the keys of the two sides.
  | {
      readonly kind: 'table'
      readonly table: string
      readonly namespace: string | undefined
      readonly own: 'A' | 'B'
      readonly target: 'A' | 'B'
    }
  | { readonly kind: 'embedded' }

export type Field = ScalarField | EnumField | RelationField
