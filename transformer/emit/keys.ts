import type TS from 'typescript'
import { pathOf, staticKey, type Compiler } from '../syntax.js'
import { quote } from './support.js'

/** Code that gives a property's key, or undefined if evaluating it again might differ. */
export function keyCode(ts: Compiler, name: TS.PropertyName | string): string | undefined {
  if (typeof name === 'string') return quote(name)
  const key = staticKey(ts, name)
  if (key !== undefined) return quote(key)
  return ts.isComputedPropertyName(name) ? pathOf(ts, name.expression) : undefined
}

/** How to write a key in an object literal, and how to read it back: `name` and `.name`. */
export function spell(ts: Compiler, name: TS.PropertyName | string): { key: string; read: string } {
  const text = typeof name === 'string' ? name : staticKey(ts, name)
  if (text !== undefined && /^[a-z_$][\w$]*$/i.test(text) && text !== '__proto__') {
    return { key: text, read: `.${text}` }
  }
  const computed = `[${keyCode(ts, name)}]`
  return { key: computed, read: computed }
}
