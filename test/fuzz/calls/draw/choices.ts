/** Numbers in [0, 1) that depend only on the seed (the Mulberry32 generator). */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  return () => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
}

/**
 * Makes choices, and notes them in `tree`, each above those that followed from it. A choice that
 * the tree already holds is repeated. Zero is always the plainest option, so a tree with a branch
 * cut off gives a simpler case.
 */
export function chooser(random, tree = []) {
  let level = { nodes: tree, next: 0 }

  function decide(draw, then) {
    const outer = level
    const node = (outer.nodes[outer.next++] ??= { index: draw(), below: [] })
    level = { nodes: node.below, next: 0 }
    const result = then(node.index)
    level = outer
    return result
  }
  const among = (items, then) =>
    decide(
      () => Math.floor(random() * items.length),
      (index) => then(items[index % items.length]),
    )
  /** Runs `make` in this share of the cases. */
  const maybe = (share, make) =>
    decide(
      () => Number(random() > 1 - share),
      (index) => (index ? make() : undefined),
    )

  return {
    tree,
    maybe,
    chance: (share) => maybe(share, () => true) ?? false,
    pick: (items) => among(items, (item) => item),
    /** Runs one of the options. A falsy one is left out. */
    oneOf: (...options) => among(options.filter(Boolean), (option) => option()),
  }
}
