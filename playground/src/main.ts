import { createTablesAndRows, prisma } from './database.js'
import { examples } from './examples/index.js'
import { writeGenerated } from './write-generated.js'

const chosen = process.argv.slice(2)
const unknown = chosen.find((name) => !Object.hasOwn(examples, name))
if (unknown) {
  console.error(`No example is named ${unknown}. Choose from: ${Object.keys(examples).join(', ')}.`)
  process.exit(2)
}

await createTablesAndRows()
for (const [name, run] of Object.entries(examples)) {
  if (chosen.length === 0 || chosen.includes(name)) await run()
}
await prisma.$disconnect()
writeGenerated()
