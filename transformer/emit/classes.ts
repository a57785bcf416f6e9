import type TS from 'typescript'
import { hasModifier, pathOf, type Compiler, type FunctionLike } from '../syntax.js'
import { keyCode, spell } from './keys.js'
import type { Hide } from './coverage.js'
import type { Edit } from './edit.js'
import { ATTACH, ATTACH_GETTER } from './support.js'

/** How emitted code gets hold of a method's function. */
type Form = 'static-block' | 'instance-field' | 'decorator'

export function formOf(ts: Compiler, member: FunctionLike): Form {
  const isPrivate = member.name !== undefined && ts.isPrivateIdentifier(member.name)
  // A decorator may replace the method or the class before a static block runs, and the
  // replacement must not get the tree. The innermost decorator sees the original.
  if (isDecorated(ts, member) || (!isPrivate && isDecorated(ts, member.parent))) return 'decorator'
  return isPrivate && !isStatic(ts, member) ? 'instance-field' : 'static-block'
}

function isDecorated(ts: Compiler, node: TS.Node): boolean {
  return ts.canHaveDecorators(node) && !!ts.getDecorators(node)?.length
}

function isStatic(ts: Compiler, member: TS.Node): boolean {
  return hasModifier(ts, member, ts.SyntaxKind.StaticKeyword)
}

/** The class that a member's class extends, if it is named by a plain path. */
export function baseClassOf(ts: Compiler, { parent }: TS.Node): TS.Expression | undefined {
  const clauses = ts.isClassLike(parent) ? parent.heritageClauses : undefined
  const base = clauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
  return base && pathOf(ts, base.expression) ? base.expression : undefined
}

/** Code for the object on which `super.name` starts its look-up. */
export function superCode(ts: Compiler, member: FunctionLike): string {
  const suffix = isStatic(ts, member) ? '' : '.prototype'
  const base = formOf(ts, member) === 'static-block' ? undefined : baseClassOf(ts, member)
  return base ? `${pathOf(ts, base)}${suffix}` : `globalThis.Object.getPrototypeOf(this${suffix})`
}

/** `rest` is the code of the tree and the slots, as arguments. */
export function attachToMember(
  ts: Compiler,
  member: FunctionLike & { readonly name: TS.PropertyName },
  rest: string,
  hide: Hide,
): Pick<Edit, 'kind' | 'node' | 'code'> {
  const { name, parent } = member
  const owner = isStatic(ts, member) ? 'this' : 'this.prototype'
  switch (formOf(ts, member)) {
    case 'decorator': {
      // Experimental decorators get a descriptor, and standard ones the function itself.
      const original = '__d ? __d.value ?? __d.get : __f'
      const code = `@(${hide(`(__f, __k, __d) => { ${ATTACH}(${original}, ${rest}); }`)})`
      return { kind: 'decorator', node: member, code }
    }
    case 'instance-field': {
      // A private method can be read only from an instance, so the first instance attaches.
      const method = `this.${name.getText()}`
      const field = `#${ATTACH}${name.getText().slice(1)}`
      const code = `${field} = ${ATTACH}.key in ${method} || ${ATTACH}(${method}, ${rest});`
      return { kind: 'members', node: parent, code: hide(code) }
    }
    case 'static-block': {
      const read = ts.isPrivateIdentifier(name) ? `.${name.text}` : spell(ts, name).read
      const call = ts.isGetAccessor(member)
        ? `${ATTACH_GETTER}(${owner}, ${keyCode(ts, name)}, ${rest})`
        : `${ATTACH}(${owner}${read}, ${rest})`
      return { kind: 'members', node: parent, code: `static { ${hide(`${call};`)} }` }
    }
  }
}
