import type TS from 'typescript'
import type { Project } from './project.js'

/** What the checks need to know about a type, `null` and `undefined` aside. */
export type Shape = 'boolean' | 'primitive' | 'date' | 'decimal' | 'record' | 'other'

export function shapeAt(project: Project, node: TS.Node): Shape {
  return shapeOf(project, project.checker.getTypeAtLocation(node))
}

export function shapeOf(project: Project, given: TS.Type): Shape {
  const { ts, checker } = project
  const type = checker.getNonNullableType(checker.getBaseConstraintOfType(given) ?? given)
  if (type.isUnion()) {
    const [first = 'other', ...rest] = type.types.map((part) => shapeOf(project, part))
    return rest.every((shape) => shape === first) ? first : 'other'
  }
  const { BooleanLike, StringLike, NumberLike, BigIntLike } = ts.TypeFlags
  if (type.flags & BooleanLike) return 'boolean'
  if (type.flags & (StringLike | NumberLike | BigIntLike)) return 'primitive'
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return 'other'
  const has = (name: string): boolean => type.getProperty(name) !== undefined
  if (has('getUTCMilliseconds')) return 'date'
  if (has('toDecimalPlaces')) return 'decimal'
  // Arrays, sets, maps, regular expressions and branded primitives.
  const isBuiltin = has('forEach') || has('exec') || has('charAt') || has('toFixed')
  return isBuiltin || type.getCallSignatures().length > 0 ? 'other' : 'record'
}

export function isScalar(shape: Shape): boolean {
  return shape !== 'record' && shape !== 'other'
}
