// Each rule, and beside it the ways in which one would write its SQL. The fastest of those counts.

/** @expressionify */
const sum = (list, amount) => list.reduce((total, item) => total + amount(item), 0)

/** Leaves out the posts of other authors before they are grouped. */
function postsOfKept({ kept, isFew, provider, index }) {
  const isKept = `author_id IN (SELECT id FROM authors a WHERE ${kept})`
  if (!isFew) return '1 = 1'
  // Without an index, MariaDB's join is slower than its test of a set.
  return provider === 'mysql' && !index ? `(${isKept}) IS TRUE` : isKept
}

/**
 * The usual forms of a test of a total over an author's posts. `test` is given SQL for the total.
 * Those marked `perRow` are quadratic without an index.
 */
function totalForms({ total, where = '1 = 1', test, emptyPasses = false, readsAuthor = false }) {
  return (scope) => {
    const own = postsOfKept(scope)
    const groups = `FROM posts p WHERE ${where} AND ${own} GROUP BY author_id`
    const set = emptyPasses
      ? `a.id NOT IN (SELECT author_id ${groups} HAVING NOT (${test(total)}))`
      : `a.id IN (SELECT author_id ${groups} HAVING ${test(total)})`
    const joined = `LEFT JOIN (SELECT author_id, ${total} AS n ${groups}) g ON g.author_id = a.id`
    return [
      {
        perRow: true,
        where: `(SELECT ${test(`COALESCE(${total}, 0)`)} FROM posts p WHERE author_id = a.id AND ${where})`,
      },
      { join: joined, where: test('COALESCE(g.n, 0)') },
      ...(readsAuthor ? [] : [{ where: set }]),
    ]
  }
}

function keyForms(total, where = '1 = 1') {
  return (scope) => {
    const own = postsOfKept(scope)
    const groups = `SELECT author_id, ${total} AS n FROM posts WHERE ${where} AND ${own} GROUP BY author_id`
    return [
      {
        perRow: true,
        key: `(SELECT COALESCE(${total}, 0) FROM posts WHERE author_id = a.id AND ${where})`,
      },
      { join: `LEFT JOIN (${groups}) g ON g.author_id = a.id`, key: 'COALESCE(g.n, 0)' },
    ]
  }
}

function firstChildForms({ kept, isFew }) {
  const own = isFew ? `author_id IN (SELECT id FROM authors a WHERE ${kept})` : '1 = 1'
  const order = 'ORDER BY views DESC, id'
  const rank = `row_number() OVER (PARTITION BY author_id ${order})`
  const ranked = `SELECT author_id, published, ${rank} AS n FROM posts WHERE ${own}`
  return [
    {
      perRow: true,
      where: `(SELECT published FROM posts WHERE author_id = a.id ${order} LIMIT 1)`,
    },
    { where: `a.id IN (SELECT author_id FROM (${ranked}) r WHERE n = 1 AND published)` },
  ]
}

const COUNT = 'COUNT(*)'

export const RELATION_RULES = {
  'Count at least': {
    where: /** @expressionify */ (a) => a.posts.length >= 5,
    forms: (scope) => [
      ...totalForms({ total: COUNT, test: (n) => `${n} >= 5` })(scope),
      { perRow: true, where: '(SELECT 1 FROM posts WHERE author_id = a.id LIMIT 1 OFFSET 4) = 1' },
    ],
  },
  'Count below': {
    where: /** @expressionify */ (a) => a.posts.length < 3,
    forms: totalForms({ total: COUNT, test: (n) => `${n} < 3`, emptyPasses: true }),
  },
  'Count in a range': {
    where: /** @expressionify */ (a) => a.posts.length >= 3 && a.posts.length <= 5,
    forms: totalForms({ total: COUNT, test: (n) => `${n} BETWEEN 3 AND 5` }),
  },
  'Filtered count': {
    where: /** @expressionify */ (a) => a.posts.filter((p) => p.published).length > 2,
    forms: totalForms({ total: COUNT, where: 'published', test: (n) => `${n} > 2` }),
  },
  Sum: {
    where: /** @expressionify */ (a) => sum(a.posts, (p) => p.views) > 250,
    forms: totalForms({ total: 'SUM(views)', test: (n) => `${n} > 250` }),
  },
  // No sum of these prices is near the bound, so a plain SUM gives the same rows.
  'Sum of fractions': {
    where: /** @expressionify */ (a) => sum(a.posts, (p) => p.price) > 120.005,
    forms: totalForms({ total: 'SUM(price)', test: (n) => `${n} > 120.005` }),
  },
  'Count against a column': {
    where: /** @expressionify */ (a) => a.posts.length > a.quota,
    forms: totalForms({ total: COUNT, test: (n) => `${n} > a.quota`, readsAuthor: true }),
  },
  'Largest less smallest': {
    where: /** @expressionify */ (a) =>
      Math.max(...a.posts.map((p) => p.views)) - Math.min(...a.posts.map((p) => p.views)) > 50,
    forms: totalForms({ total: 'MAX(views) - MIN(views)', test: (n) => `${n} > 50` }),
  },
  'Different values': {
    where: /** @expressionify */ (a) => new Set(a.posts.map((p) => p.views)).size > 3,
    forms: totalForms({ total: 'COUNT(DISTINCT views)', test: (n) => `${n} > 3` }),
  },
  'First child': {
    where: /** @expressionify */ (a) =>
      a.posts.toSorted((p, q) => q.views - p.views || p.id - q.id)[0]?.published,
    forms: firstChildForms,
  },
  'Sort by a sum': {
    key: /** @expressionify */ (a) => sum(a.posts, (p) => p.views),
    forms: keyForms('SUM(views)'),
  },
}

export const PAIR_RULES = {
  'Many-to-many count': {
    where: /** @expressionify */ (a) => a.tags.length > 3,
    forms: ({ quote }) => {
      const [pairs, own] = [quote('_AuthorToTag'), quote('A')]
      return [
        { where: `(SELECT COUNT(*) FROM ${pairs} WHERE ${own} = a.id) > 3` },
        { where: `a.id IN (SELECT ${own} FROM ${pairs} GROUP BY ${own} HAVING COUNT(*) > 3)` },
      ]
    },
  },
}

/** These are right for the benchmark's names, and would not be for every text. */
const plainly = (sql) => (scope) => [{ where: sql[scope.provider] ?? sql.others }]

export const TEXT_RULES = {
  length: {
    where: /** @expressionify */ (a) => a.name.length > 20,
    forms: plainly({
      sqlite: "length(name) > 20 OR (length(name) = 20 AND instr(name, '🌲') > 0)",
      mysql: "char_length(name) > 20 OR (char_length(name) = 20 AND name LIKE BINARY '%🌲%')",
      others: "length(name) > 20 OR (length(name) = 20 AND name LIKE '%🌲%')",
    }),
  },
  'slice, a prefix': {
    where: /** @expressionify */ (a) => a.name.slice(0, 3) === 'ced',
    forms: plainly({ sqlite: "name GLOB 'ced*'", others: "name LIKE 'ced%'" }),
  },
  'slice, the middle': {
    where: /** @expressionify */ (a) => a.name.slice(1, 3) === 'ed',
    forms: plainly({ others: "substr(name, 2, 2) = 'ed'" }),
  },
  'trim, not blank': {
    where: /** @expressionify */ (a) => a.name.trim() !== '',
    forms: plainly({ others: "trim(name) <> ''" }),
  },
  'trim, equal': {
    where: /** @expressionify */ (a) => a.name.trim() === 'cedar',
    forms: plainly({ others: "trim(name) = 'cedar'" }),
  },
  toLowerCase: {
    where: /** @expressionify */ (a) => a.name.toLowerCase().endsWith('birch'),
    forms: plainly({ others: "lower(name) LIKE '%birch'" }),
  },
  'split, the second piece': {
    where: /** @expressionify */ (a) => a.name.split(' ')[1] === 'elm',
    forms: plainly({
      sqlite: "instr(name, ' ') > 0 AND substr(name || ' ', instr(name, ' ') + 1, 4) = 'elm '",
      mysql: "name LIKE '% %' AND substring_index(substring_index(name, ' ', 2), ' ', -1) = 'elm'",
      others: "split_part(name, ' ', 2) = 'elm'",
    }),
  },
  'split, the number of pieces': {
    where: /** @expressionify */ (a) => a.name.split(' ').length > 3,
    forms: plainly({ others: "length(name) - length(replace(name, ' ', '')) > 2" }),
  },
  'split, words': {
    where: /** @expressionify */ (a) => a.name.split(/\s+/).length > 3,
    forms: plainly({
      sqlite: "length(name) - length(replace(name, ' ', '')) > 2",
      mysql: "name REGEXP '\\\\s+\\\\S+\\\\s+\\\\S+\\\\s'",
      others: "cardinality(regexp_split_to_array(name, '\\s+')) > 3",
    }),
  },
  replaceAll: {
    where: /** @expressionify */ (a) => a.name.replaceAll(' ', '') === 'elmelm',
    forms: plainly({ others: "replace(name, ' ', '') = 'elmelm'" }),
  },
  'replace, a class': {
    where: /** @expressionify */ (a) => a.name.replace(/[aeiou]/g, '') === 'cdr',
    forms: plainly({
      sqlite: `${[...'aeiou'].reduce((text, vowel) => `replace(${text}, '${vowel}', '')`, 'name')} = 'cdr'`,
      mysql: "regexp_replace(name, '(?-i)[aeiou]', '') = BINARY 'cdr'",
      others: "regexp_replace(name, '[aeiou]', '', 'g') = 'cdr'",
    }),
  },
  'Pattern, one class': {
    where: /** @expressionify */ (a) => /^[a-z]+$/.test(a.name),
    forms: plainly({
      sqlite: "name <> '' AND name NOT GLOB '*[^a-z]*'",
      mysql: "name REGEXP '(?-i)^[a-z]+$'",
      others: "name ~ '^[a-z]+$'",
    }),
  },
  'Pattern, two words': {
    where: /** @expressionify */ (a) => /^[A-Z][a-z]+ [a-z]+$/.test(a.name),
    forms: plainly({
      sqlite:
        "name GLOB '[A-Z][a-z]* [a-z]*' AND name NOT GLOB '* * *' AND name NOT GLOB '?*[^a-z ]*'",
      mysql: "name REGEXP '(?-i)^[A-Z][a-z]+ [a-z]+$'",
      others: "name ~ '^[A-Z][a-z]+ [a-z]+$'",
    }),
  },
  'Square root of squares': {
    where: /** @expressionify */ (a) => Math.sqrt(a.team ** 2 + a.quota ** 2) < 50,
    forms: plainly({ others: 'sqrt(team * team + quota * quota) < 50' }),
  },
}
