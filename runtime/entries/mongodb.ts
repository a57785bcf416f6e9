export { toMongo, type MongoFilter } from '../documents/to-mongo.js'
export type { DocumentOptions as MongoOptions, FieldType } from '../documents/options.js'
