const KEY = 'prisma-expressionify:theme'

/** The theme is the system's until the button is pressed. */
export function setUpTheme(button: HTMLElement): void {
  const system = matchMedia('(prefers-color-scheme: dark)')
  let chosen = withStorage((storage) => storage.getItem(KEY))
  const isDark = () => (chosen ? chosen === 'dark' : system.matches)

  function apply(): void {
    document.documentElement.dataset.theme = isDark() ? 'dark' : 'light'
    button.ariaPressed = String(isDark())
  }

  system.onchange = apply
  button.onclick = () => {
    const theme = (chosen = isDark() ? 'light' : 'dark')
    withStorage((storage) => storage.setItem(KEY, theme))
    apply()
  }
  apply()
}

/** Storage throws where the user has blocked it. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage)
  } catch {
    return undefined
  }
}
