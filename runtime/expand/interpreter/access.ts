import type { AnyFunction, Slot } from '../../ir/attachment.js'
import type { Call, Expression, Member, PrivateMember, SuperMember } from '../../ir/tree.js'
import { distribute, ifElse } from '../branches/branch.js'
import { push } from '../operations/lists/arrays.js'
import { foldSpread } from '../operations/lists/spread.js'
import { isConsoleCall, isLoggerCall, skipLogging } from '../operations/logging.js'
import { eachObject, getMember } from '../operations/members.js'
import { nullishTest } from '../operations/operators.js'
import { originOf, siteOf, type Frame } from '../state/expansion.js'
import { isFork, THROWS, Unknown } from '../values/unknown.js'
import { apply, inlinerOf } from './call.js'
import { evaluateKey, expression, withItems } from './expression.js'
import { callOnList } from './row-list.js'

type Read = Member | PrivateMember | SuperMember
/** One step along `a.b.c(d)`. A method's name and its call are one link. */
type Link = Read | Call

function isRead(node: Expression): node is Read {
  return node.kind === 'member' || node.kind === 'private' || node.kind === 'super'
}

/** The part of a link that is applied to its subject first. */
function headOf(link: Link): Link {
  return link.kind === 'call' && isRead(link.callee) ? link.callee : link
}

function isOptional(link: Link): boolean {
  const head = headOf(link)
  return head.kind !== 'super' && head.optional === true
}

function subjectOf(head: Link): Expression {
  if (head.kind === 'super') return { kind: 'this', at: head.at }
  return head.kind === 'call' ? head.callee : head.object
}

export function access(frame: Frame, link: Link): unknown {
  return follow(frame, link, expression(frame, subjectOf(headOf(link))))
}

/** An optional chain, such as `u.profile?.bio.length`. */
export function chain(frame: Frame, last: Expression): unknown {
  const links: Link[] = []
  let first = last
  for (; first.kind === 'call' || isRead(first); first = subjectOf(headOf(first))) {
    links.unshift(first)
  }
  const from = (index: number, subject: unknown, chosen = false): unknown => {
    const link = links[index]
    if (!link) return subject
    if (isFork(subject)) {
      return distribute(siteOf(frame, link), subject, (leaf) => from(index, leaf, true))
    }
    if (chosen && subject == null && !isOptional(link)) return THROWS
    const goOn = (): unknown => {
      const rest = (value: unknown): unknown => from(index + 1, value, chosen)
      if (link.kind !== 'call' || !link.optional || !isRead(link.callee)) {
        return rest(follow(frame, link, subject, chosen))
      }
      // `subject.method?.()`, where the row may pick the method.
      const site = siteOf(frame, link)
      return distribute(site, read(frame, link.callee, subject), (method) =>
        method == null ? undefined : rest(callWith(frame, link, method, subject)),
      )
    }
    if (!isOptional(link)) return goOn()
    if (!(subject instanceof Unknown)) return subject == null ? undefined : goOn()
    const origin = originOf(frame, link)
    if (link === last && link.kind === 'member' && typeof link.key === 'string') {
      return new Unknown({ kind: 'get', of: subject.term, name: link.key, optional: true, origin })
    }
    return ifElse(frame.expansion, nullishTest(subject, origin), () => undefined, goOn)
  }
  return from(0, expression(frame, first))
}

/** `chosen` says that the row picked the subject, so a missing method throws for those rows only. */
function follow(frame: Frame, link: Link, subject: unknown, chosen = false): unknown {
  if (link.kind !== 'call') return read(frame, link, subject)
  const site = siteOf(frame, link)
  const { callee } = link
  if (!isRead(callee)) return callWith(frame, link, subject, undefined)
  if (isFork(subject)) return eachObject(site, subject, (leaf) => follow(frame, link, leaf, true))
  if (subject instanceof Unknown && callee.kind === 'member') {
    const name = evaluateKey(frame, callee.key)
    return withItems(frame, link.args, (args) =>
      callOnList(site, callee.object, subject, name, args),
    )
  }
  const receiver = withoutState(callee, subject)
  const method = read(frame, callee, receiver)
  if (chosen && method === undefined) return THROWS
  return callWith(frame, link, method, receiver)
}

function callWith(frame: Frame, link: Call, fn: unknown, receiver: unknown): unknown {
  const site = siteOf(frame, link)
  if (fn === Array.prototype.push && frame.expansion.made?.has(receiver as object)) {
    const pushAll = (items: unknown[]): unknown => {
      push(site, receiver as unknown[], items)
      return isDropped(link, frame.dropped) ? undefined : getMember(site, receiver, 'length')
    }
    return withItems(frame, link.args, pushAll, { takesGaps: true })
  }
  if (onlyLogs(frame, link, fn, receiver)) {
    return skipLogging(frame.expansion, () =>
      link.args.map((arg) => expression(frame, arg.kind === 'spread' ? arg.value : arg)),
    )
  }
  return withItems(frame, link.args, (args) => apply(site, fn, receiver, args), {
    fold: (list) => foldSpread(site, fn, list),
  })
}

/** Whether a statement ends with a call, and so never uses its result: `test && call()`. */
function isDropped(call: Call, statement: Expression | undefined): boolean {
  switch (statement?.kind) {
    case 'chain':
      return isDropped(call, statement.value)
    case 'logical':
      return isDropped(call, statement.values.at(-1))
    case 'conditional':
      return isDropped(call, statement.yes) || isDropped(call, statement.no)
    default:
      return statement === call
  }
}

function onlyLogs(frame: Frame, link: Call, fn: unknown, receiver: unknown): boolean {
  if (typeof fn !== 'function') return false
  const logs =
    isConsoleCall(link, receiver) || (isDropped(link, frame.dropped) && isLoggerCall(frame, link))
  return logs && !inlinerOf(fn as AnyFunction)
}

function read(frame: Frame, node: Read, object: unknown): unknown {
  if (node.kind === 'member') {
    return getMember(siteOf(frame, node), object, evaluateKey(frame, node.key))
  }
  const slot = frame.slots[node.slot] as Slot
  if (node.kind === 'private') return slot(object)
  return Reflect.get(slot() as object, evaluateKey(frame, node.key) as PropertyKey, object)
}

/** A literal such as `/a/g` is new for each row, so its `test` starts at 0 whatever its flags. */
function withoutState(callee: Expression, value: unknown): unknown {
  if (callee.kind !== 'member' || callee.object.kind !== 'regexp') return value
  const { pattern, flags } = callee.object
  if ((callee.key !== 'test' && callee.key !== 'exec') || !/[gy]/.test(flags)) return value
  // With the m flag, ^ would match after any line break.
  if (flags.includes('y') && flags.includes('m')) return value
  return new RegExp(flags.includes('y') ? `^(?:${pattern})` : pattern, flags.replace(/[gy]/g, ''))
}
