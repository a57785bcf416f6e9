export {
  toElasticsearch,
  type ElasticsearchOptions,
} from '../targets/elasticsearch/to-elasticsearch.js'
export type { ElasticsearchQuery } from '../targets/elasticsearch/combine.js'
export type { FieldType } from '../targets/documents/declared.js'
