const HALF_PAIR = /\p{Surrogate}/u

/** A quick first test: every database can hold text that does not match. */
export const UNUSUAL = /[\0\ud800-\udfff]/

/** Drivers would send U+FFFD in place of half a surrogate pair. */
export function isWellFormed(text: string): boolean {
  return !HALF_PAIR.test(text)
}

/** Whether a database of this provider can hold the text. */
export function isStorable(provider: string, text: string): boolean {
  return (
    !UNUSUAL.test(text) ||
    (isWellFormed(text) && !(provider === 'postgresql' && text.includes('\0')))
  )
}
