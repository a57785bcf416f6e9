export { toMongo, type MongoFilter } from '../targets/mongodb/to-mongo.js'
export type { DocumentOptions as MongoOptions, FieldType } from '../targets/documents/declared.js'
