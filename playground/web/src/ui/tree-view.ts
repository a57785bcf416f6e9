import type { Outline } from '../compiler/outline.js'
import type { Range } from '../problem.js'
import { element } from './dom.js'

/** A collapsible tree with one tab stop. `onPoint` gets the node under the pointer or the focus. */
export function treeView(
  outlines: readonly Outline[],
  onPoint: (range: Range | undefined) => void,
): HTMLElement {
  const ranges = new Map<Element | null, Range>()

  function itemFor({ role, kind, detail, range, children }: Outline): HTMLElement {
    const label = element(
      'div',
      { class: 'node' },
      element('span', { class: 'comment' }, role && `${role}: `),
      element('span', { class: 'keyword' }, kind),
      detail && ` ${detail}`,
    )
    const attributes = { role: 'treeitem', tabindex: '-1', 'aria-label': label.textContent }
    const item = element('li', attributes, label)
    ranges.set(item, range)
    label.onmouseenter = () => onPoint(range)
    if (children.length === 0) return item
    item.ariaExpanded = 'true'
    item.append(element('ul', { role: 'group' }, ...children.map(itemFor)))
    label.onclick = () => toggle(item)
    return item
  }

  const attributes = { role: 'tree', class: 'code', 'aria-label': 'Expression trees' }
  const tree = element('ul', attributes, ...outlines.map(itemFor))
  let stop = tree.firstElementChild as HTMLElement
  stop.tabIndex = 0

  tree.addEventListener('focusin', ({ target }) => {
    if (!(target instanceof HTMLLIElement)) return
    stop.tabIndex = -1
    stop = target
    stop.tabIndex = 0
    onPoint(ranges.get(stop))
  })
  tree.addEventListener('focusout', () => onPoint(undefined))
  tree.onmouseleave = () => onPoint(ranges.get(document.activeElement))
  tree.onkeydown = (event) => {
    const next = respond(tree, stop, event.key)
    if (!next) return
    event.preventDefault()
    next.focus({ preventScroll: true })
    next.firstElementChild!.scrollIntoView({ block: 'nearest' })
  }
  return tree
}

function toggle(item: HTMLElement): HTMLElement {
  if (item.ariaExpanded) item.ariaExpanded = String(item.ariaExpanded === 'false')
  return item
}

/** Carries out a key, and gives the item that is to have the focus. */
function respond(tree: HTMLElement, item: HTMLElement, key: string): HTMLElement | undefined {
  const visible = [...tree.querySelectorAll<HTMLElement>('li:not([aria-expanded=false] li)')]
  const at = visible.indexOf(item)
  switch (key) {
    case 'ArrowDown':
      return visible[at + 1] ?? item
    case 'ArrowUp':
      return visible[at - 1] ?? item
    case 'Home':
      return visible[0]
    case 'End':
      return visible.at(-1)
    case 'ArrowRight':
      return item.ariaExpanded === 'true' ? visible[at + 1] : toggle(item)
    case 'ArrowLeft':
      return item.ariaExpanded === 'true'
        ? toggle(item)
        : (item.parentElement!.closest('li') ?? item)
    case 'Enter':
    case ' ':
      return toggle(item)
    default:
      return undefined
  }
}
