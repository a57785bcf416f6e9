import { element } from './dom.js'

/** Gives each `data-tab` panel of a card its tab. Arrow keys, Home and End move between them. */
export function setUpTabs(card: Element): void {
  const list = card.querySelector<HTMLElement>('[role=tablist]')
  const panels = [...card.querySelectorAll<HTMLElement>('[data-tab]')]
  if (!list) return

  const tabs = panels.map((panel, index) => {
    const id = `${panel.id}-tab`
    const attributes = { id, type: 'button', role: 'tab', 'aria-controls': panel.id }
    const tab = element('button', attributes, panel.dataset.tab!)
    panel.role = 'tabpanel'
    panel.setAttribute('aria-labelledby', id)
    tab.onclick = () => select(index)
    return tab
  })

  function select(chosen: number): void {
    tabs.forEach((tab, index) => {
      tab.ariaSelected = String(index === chosen)
      tab.tabIndex = index === chosen ? 0 : -1
      panels[index]!.hidden = index !== chosen
    })
  }

  list.onkeydown = (event) => {
    const at = tabs.findIndex((tab) => tab === event.target)
    const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key]
    if (to === undefined || event.altKey || event.metaKey) return
    event.preventDefault()
    const index = (to + tabs.length) % tabs.length
    select(index)
    tabs[index]!.focus()
  }
  list.append(...tabs)
  const first = panels.findIndex((panel) => 'first' in panel.dataset)
  select(Math.max(0, first))
}
