/** The candidate that `name` is most likely a misspelling of, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined
  let limit = Math.max(2, name.length / 3 + 1)
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= limit) continue
    const edits = editDistance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < limit) [nearest, limit] = [candidate, edits]
  }
  return nearest
}

/** Swapping two neighbouring letters counts as one edit. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = []
  for (let i = 0; i <= a.length; i++) {
    const row = (rows[i] = [i])
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = i
        ? Math.min(
            row[j - 1]! + 1,
            rows[i - 1]![j]! + 1,
            swapped ? rows[i - 2]![j - 2]! + 1 : Infinity,
            rows[i - 1]![j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
          )
        : j
    }
  }
  return rows[a.length]![b.length]!
}
