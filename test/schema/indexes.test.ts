import { explain, readSchema } from 'prisma-expressionify'
import { expect, test } from 'vitest'

function notesFor(attribute, datasource = 'provider = "postgresql"') {
  const schema = readSchema(`
    datasource db { ${datasource} }
    model Shelf {
      room  Int
      place Int
      books Book[]
      @@id([room, place])
    }
    model Book {
      id    Int   @id
      room  Int
      place Int   @map("place_number")
      shelf Shelf @relation(fields: [room, place], references: [room, place])
      tags  Tag[]
      ${attribute}
    }
    model Tag {
      id    Int    @id
      books Book[]
    }`)
  const rule = /** @expressionify */ (book) =>
    book.tags.some((tag) => tag.id > 1) && book.shelf.books.some((other) => other.id > 1)
  return explain(schema.model('Book'), rule).notes
}

const NOTE =
  'The key of Shelf.books has no index, so all of Book is read. Add @@index([room, place]) to model Book.'

test.each([
  '@@index([room, place])',
  '@@index(fields: [place, room(sort: Desc)], map: "by_place")',
  '@@index([room, place, id])',
  '@@unique([room, place, id])',
])('%s serves the relation', (attribute) => expect(notesFor(attribute)).toEqual([]))

test.each([
  '',
  '@@index([room])',
  '@@index([id, room, place])',
  '@@index([room, id, place])',
  '@@index([room, place], type: Brin)',
  '@@index([room, place], where: raw("id > 1"))',
])('explain asks for an index beside "%s"', (attribute) =>
  expect(notesFor(attribute)).toEqual([NOTE]),
)

test('MySQL indexes a foreign key by itself, if there is one', () => {
  expect(notesFor('', 'provider = "mysql"')).toEqual([])
  expect(notesFor('', 'provider = "mysql"\n relationMode = "prisma"')).toEqual([NOTE])
})
