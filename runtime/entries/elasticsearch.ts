export { toElasticsearch, type ElasticsearchOptions } from '../documents/to-elasticsearch.js'
export type { ElasticsearchQuery } from '../targets/elasticsearch/elasticsearch.js'
export type { FieldType } from '../documents/options.js'
