import { describe, expect, test } from 'vitest'
import { ATTACHMENT_KEY, attachmentOf, treeOf } from '../../runtime/ir/attachment.js'
import { capturedBy, load, PIPELINES, sourceOf } from './pipelines.js'

const TAG = '/** @expressionify */'

describe.each(Object.entries(PIPELINES))('through %s', (pipeline, build) => {
  const run = (main, others = {}, options = {}) =>
    load(build({ 'main.ts': main, ...others }, options))
  const keepsNames = !pipeline.includes('minified')

  test('each form of function gets its own tree, and keeps its name and length', () => {
    const { forms } = run(`
      const early = declared[Symbol.for('prisma-expressionify')]
      ${TAG} function declared(u, extra) { return 'declared' }
      ${TAG} function overloaded(u: string): string
      function overloaded(u: number): string
      function overloaded(u) { return 'overloaded' }
      ${TAG} const arrow = (u) => 'arrow', second = function (u) { return 'second' }
      ${TAG} const asserted = ((u) => 'asserted') as Function
      ${TAG} const holder = function named(u) { return 'named' }
      let assigned
      ${TAG} assigned = (u) => 'assigned'
      const KEY = 'computed'
      const object = {
        ${TAG} method(u) { return 'method' },
        ${TAG} property: (u) => 'property',
        ${TAG} 'two words'(u) { return 'two words' },
        ${TAG} [KEY]: (u) => 'computed',
      }
      class Rules {
        ${TAG} instance(u) { return 'instance' }
        ${TAG} static fixed(u) { return 'fixed' }
        ${TAG} field = (u) => 'field'
        ${TAG} #hidden(u) { return '#hidden' }
        ${TAG} static #shared(u) { return '#shared' }
        secrets = [this.#hidden, Rules.#shared]
      }
      namespace Space { ${TAG} export function spaced(u) { return 'spaced' } }
      function outer(choice) {
        switch (choice) {
          case 1:
            return [cased, nested]
            ${TAG} function cased(u) { return 'cased' }
        }
        ${TAG} function nested(u) { return 'nested' }
      }
      const rules = new Rules()
      export const forms = early && [
        declared, overloaded, arrow, second, asserted, holder, assigned, ...Object.values(object),
        rules.instance, Rules.fixed, rules.field, ...rules.secrets, Space.spaced, ...outer(1),
      ]`)
    expect(forms).toHaveLength(19)
    for (const fn of forms) {
      const name = fn()
      expect(sourceOf(fn)).toContain(`'${name}'`)
      expect(fn.length).toBe(name === 'declared' ? 2 : 1)
      // Compiling `#name` away is what renames it.
      if (keepsNames && !name.startsWith('#')) expect(fn.name).toBe(name)
    }
  })

  test('getters carry their trees', () => {
    const { Person, object } = run(`
      export class Person {
        ${TAG} get adult() { return 1 }
        set adult(value) {}
        ${TAG} static get count() { return 2 }
        ${TAG} get #secret() { return 3 }
      }
      export const object = { ${TAG} get a() { return 4 }, ${TAG} get b() { return 5 } }`)
    const getter = (owner, key) => sourceOf(Object.getOwnPropertyDescriptor(owner, key).get)
    expect(getter(Person.prototype, 'adult')).toBe('get adult() { return 1 }')
    expect(getter(Person, 'count')).toBe('static get count() { return 2 }')
    expect(getter(object, 'a')).toBe('get a() { return 4 }')
    expect(getter(object, 'b')).toBe('get b() { return 5 }')
  })

  test.each(['function (u) { return 1 }', 'function rule(u) { return 1 }', '(u) => 1'])(
    'export default %s',
    (code) => {
      const tagged = run(`${TAG} export default ${code}`).default
      expect(sourceOf(tagged)).toContain(code)
      const plain = run(`export default ${code}`).default
      // esbuild names an anonymous default export after its file.
      if (pipeline.startsWith('the compiler')) expect(tagged.name).toBe(plain.name)
    },
  )

  test('a function that replaces a tagged one does not get its tree', () => {
    const { object } = run(`
      const other = { where: new Function('u', 'return 2'), flag: 3 }
      export const object = { where(u) { return 1 }, ${TAG} get flag() { return 1 }, ...other }`)
    expect([object.where(), attachmentOf(object.where), object.flag]).toEqual([2, undefined, 3])
  })

  test('captures are read lazily and live', () => {
    const main = run(
      `import fallback, { LIMIT, counter, Role, bump } from './other.js'
      import * as other from './other.js'
      export { bump }
      ${TAG} export function rule(u) {
        return [fallback, { LIMIT }, counter, Role.Admin, other.LIMIT, late, exported, Level.High,
          Level['Low'], Math.PI, typeof neverDeclared, typeof LIMIT, undefined, rule]
      }
      const late = 'late'
      export let exported = 1
      export const change = () => exported++
      const enum Level { Low = 1, High = 9 }`,
      {
        'other.ts': `export default 'fallback'
          export const LIMIT = 5
          export let counter = 0
          export const bump = () => counter++
          export enum Role { Admin = 'admin' }`,
      },
    )
    main.bump()
    main.change()
    expect(capturedBy(main.rule)).toEqual({
      fallback: 'fallback',
      LIMIT: 5,
      counter: 1,
      'Role.Admin': 'admin',
      'other.LIMIT': 5,
      late: 'late',
      exported: 2,
      'Level.High': 9,
      'Level["Low"]': 1,
      'Math.PI': Math.PI,
      'typeof neverDeclared': 'undefined',
      'typeof LIMIT': 'number',
      rule: main.rule,
    })
  })

  test('an imported const enum and a namespace member are captured', () => {
    const { Space } = run(
      `import { Level } from './other.js'
      export namespace Space {
        export const limit = 3
        ${TAG} export const rule = (u) => Level.High + limit
      }`,
      { 'other.ts': 'export const enum Level { High = 9 }' },
    )
    expect(capturedBy(Space.rule)).toEqual({ 'Level.High': 9, limit: 3 })
  })

  test('this, super, private names and its own name reach the slots', () => {
    // For an older target, TypeScript itself emits invalid code for `super` in a private method.
    const parent = pipeline.includes('ES2019') ? 'this' : 'super'
    const { Base, Derived, factorial } = run(`
      export class Base { test(u) {} static make() {} }
      export class Derived extends Base {
        #limit = 7
        ${TAG} test(u) { return super.test(u) && this.#limit }
        ${TAG} static make() { return super.make() }
        ${TAG} #hidden(u) { return ${parent}.test(u) }
        hidden() { return this.#hidden }
        query() { return { where: (u) => super.test(u) } }
      }
      ${TAG} export const factorial = function self(n) { return n < 2 ? 1 : n * self(n - 1) }`)
    const derived = new Derived()
    const { super: start, '#limit': limit } = capturedBy(derived.test, derived)
    expect([start === Base.prototype, limit]).toEqual([true, 7])
    expect(capturedBy(Derived.make).super).toBe(Base)
    if (parent === 'super') expect(capturedBy(derived.hidden()).super).toBe(Base.prototype)
    const inline = capturedBy(derived.query().where)
    expect(inline['super.test']).toBe(Base.prototype.test)
    expect(inline.this).toBe(derived)
    expect(capturedBy(factorial).self).toBe(factorial)
    expect(Object.keys(derived)).toEqual([])
  })

  test('each closure has its own captures, and all share one tree', () => {
    const { olderThan, query } = run(`
      ${TAG} export const olderThan = (age) => (u) => u.age > age
      export const query = (age) => ({ where: (u) => u.age > age })`)
    for (const make of [olderThan, (age) => query(age).where]) {
      const [young, old] = [make(18), make(65)]
      expect([capturedBy(young), capturedBy(old)]).toEqual([{ age: 18 }, { age: 65 }])
      expect(treeOf(young)).toBe(treeOf(old))
    }
    if (keepsNames) expect(query(1).where.name).toBe('where')
    expect(Reflect.ownKeys({ ...query(1).where })).toEqual([ATTACHMENT_KEY])
  })

  test('a declaration has its tree in an import cycle, before its module has started', () => {
    const dir = build({
      'main.ts': `
        import { seen } from './other.js'
        export { seen }
        const LIMIT = 18
        ${TAG} export function rule({ age }, [first], limit = LIMIT) { return age > limit }
        export function outer() {
          globalThis.outerRan = true
          ${TAG} function inner(u) {}
        }`,
      'other.ts': `
        import { rule, outer } from './main.js'
        export const seen = globalThis.inspect(rule, outer)`,
    })
    globalThis.inspect = (...functions) => functions.map((fn) => attachmentOf(fn)?.tree.name)
    const { seen, rule } = load(dir)
    delete globalThis.inspect
    expect(seen).toEqual(['rule', undefined])
    expect(globalThis.outerRan).toBeUndefined()
    expect([rule({ age: 19 }, []), rule.length]).toEqual([true, 2])
  })

  test.each([true, false])('decorators (experimental: %s)', (experimentalDecorators) => {
    const { Service, originals } = run(
      `export const originals = []
      const keep = () => {}
      function replace(value, key, descriptor) {
        originals.push(descriptor ? descriptor.value : value)
        if (!descriptor) return () => 'replaced'
        descriptor.value = () => 'replaced'
      }
      const subclass = (Base) => class extends Base { overridden() {} }
      class Base { plain(u) {} }
      @subclass export class Service extends Base {
        ${TAG} @keep kept(u) { return Service }
        @keep ${TAG} after(u) { return 2 }
        ${TAG} @replace replaced(u) { return 3 }
        ${TAG} plain(u) { return super.plain(u) }
        ${TAG} public static fixed(u) { return 5 }
        ${TAG} overridden(u) { return 6 }
      }`,
      {},
      { experimentalDecorators },
    )
    const service = new Service()
    const methods = [service.kept, service.after, originals[0], service.plain, Service.fixed]
    const names = methods.map((method) => treeOf(method).name)
    expect(names).toEqual(['kept', 'after', 'replaced', 'plain', 'fixed'])
    expect(capturedBy(service.kept).Service).toBe(service.kept())
    expect(attachmentOf(service.replaced)).toBeUndefined()
    expect(attachmentOf(service.overridden)).toBeUndefined()
  })

  test('code without semicolons, and names that hide globals, keep working', () => {
    const { log, rule } = run(`'use strict'
      export const log = []
      const Symbol = 1, JSON = 2
      ${TAG} export const rule = (u) => { return 'it\\'s \\\\ \u2028 "é"' }
      [1].forEach((n) => log.push(n))`)
    expect(log).toEqual([1])
    expect(treeOf(rule).root.body.body[0].value.value).toBe(rule())
  })
})
