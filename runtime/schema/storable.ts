const HALF_PAIR = /\p{Surrogate}/u

/** A quick first test: every database can hold text that does not match. */
export const UNUSUAL = /[\0\ud800-\udfff]/

/** Drivers would send U+FFFD in place of half a surrogate pair. */
export function isWellFormed(text: string): boolean {
  return !HALF_PAIR.test(text)
}

/** Whether a database of this family can hold the text. */
export function isStorable(family: string, text: string): boolean {
  return (
    !UNUSUAL.test(text) || (isWellFormed(text) && !(family === 'postgresql' && text.includes('\0')))
  )
}
