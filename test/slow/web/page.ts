/** A tab of the playground, with the steps that a user takes. */
export function playgroundIn(page) {
  const idle = () => page.waitForSelector('main[aria-busy=false]')
  const text = (id) => page.textContent(`#${id}`)

  return {
    page,
    idle,
    text,
    /** The code of an output, on one line. */
    output: async (id) => (await text(`${id} .code`)).replace(/\s+/g, ' '),
    code: async () => (await page.locator('.cm-line').allTextContents()).join('\n'),
    focused: () => page.evaluate(() => document.activeElement.id),

    async loaded() {
      await idle()
      await page.waitForSelector('#loading', { state: 'hidden' })
      await idle()
    },
    async choose(menu, value) {
      await page.selectOption(`#${menu}`, value)
      await idle()
    },
    async write(code) {
      await page.locator('.cm-content').focus()
      await page.keyboard.press('ControlOrMeta+a')
      await page.keyboard.insertText(code)
      await idle()
    },
    /** The ids in each of the table's two last columns. */
    rows: () =>
      page.$$eval('#rows tbody tr', (rows) => {
        const ids = (back) =>
          rows
            .filter(({ cells }) => cells[cells.length - back].matches('.yes'))
            .map(({ cells }) => Number(cells[0].textContent))
        return { database: ids(2), memory: ids(1) }
      }),
    marked: async (selector) => (await page.locator(selector).allTextContents()).join(''),
  }
}
