export { toMongo } from '../documents/to-mongo.js'
export type { MongoFilter } from '../targets/mongodb/mongodb.js'
export type { DocumentOptions as MongoOptions, FieldType } from '../documents/options.js'
