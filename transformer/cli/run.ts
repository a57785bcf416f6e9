import { createRequire } from 'node:module'
import { parseArgs, type ParseArgsConfig } from 'node:util'
import { nearestName } from '../../runtime/schema/nearest-name.js'
import { EXIT, paint, UsageError, type Terminal } from './terminal.js'

export interface Arguments {
  readonly paths: readonly string[]
  readonly project?: string
  readonly json?: boolean
}

const OPTIONS = {
  project: { type: 'string', short: 'p' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const satisfies ParseArgsConfig['options']

const OPTION_HELP = {
  project:
    '  -p, --project <path>  A tsconfig file, or its folder. Default: the nearest tsconfig.json',
  json: '      --json            Print JSON',
}

interface Command {
  readonly operand: string
  readonly paths: readonly [least: number, most: number]
  readonly options: readonly (keyof typeof OPTION_HELP)[]
  readonly summary: string
  /** Loaded on demand, so that `--help` waits for no compiler. */
  load(): Promise<(args: Arguments, terminal: Terminal) => number | Promise<number>>
}

const COMMANDS: Readonly<Record<string, Command>> = {
  init: {
    operand: '',
    paths: [0, 0],
    options: ['project'],
    summary: 'Add the plugin to your configuration, and print the remaining steps',
    load: async () => (await import('./init.js')).init,
  },
  check: {
    operand: '',
    paths: [0, 0],
    options: ['project', 'json'],
    summary: "Report the project's mistakes without building it",
    load: async () => (await import('./check.js')).checkCommand,
  },
  show: {
    operand: ' <file>',
    paths: [1, 1],
    options: ['json'],
    summary: "Print a file's emitted code and its trees",
    load: async () => (await import('./show.js')).show,
  },
  transform: {
    operand: ' <path>...',
    paths: [1, Infinity],
    options: ['project'],
    summary: 'Give trees to the JavaScript that tsc emitted, in place',
    load: async () => (await import('./transform.js')).transform,
  },
}

/** Runs a command line, and gives its exit code. */
export async function run(argv: readonly string[], terminal: Terminal): Promise<number> {
  try {
    return await dispatch(argv, terminal)
  } catch (error) {
    const isExpected = error instanceof UsageError || (error instanceof Error && 'syscall' in error)
    const text = isExpected ? error.message : ((error as Error).stack ?? String(error))
    terminal.stderr.write(`${paint(terminal.stderr, 'red', 'expressionify:')} ${text}\n`)
    return EXIT.unusable
  }
}

async function dispatch(argv: readonly string[], terminal: Terminal): Promise<number> {
  const { values, positionals } = parse(argv)
  const wantsHelp = values.help || positionals[0] === 'help'
  const [name, ...paths] = positionals.slice(positionals[0] === 'help' ? 1 : 0)
  if (values.version || wantsHelp) {
    terminal.stdout.write(`${values.version ? version() : helpFor(name)}\n`)
    return EXIT.ok
  }
  if (name === undefined) throw new UsageError(`Name a command.\n\n${helpFor(name)}`)

  const command = commandNamed(name)
  const [least, most] = command.paths
  const stranger = Object.keys(values).find((key) => !command.options.some((own) => own === key))
  const refuse = (problem: string): UsageError =>
    new UsageError(`${name} ${problem}.\n\n${helpFor(name)}`)
  if (stranger) throw refuse(`has no option --${stranger}`)
  if (paths.length < least) throw refuse('needs a path')
  if (paths.length > most) throw refuse(`did not expect "${paths[most]}"`)
  return (await command.load())({ ...values, paths }, terminal)
}

function parse(argv: readonly string[]) {
  try {
    return parseArgs({ args: [...argv], options: OPTIONS, allowPositionals: true })
  } catch (error) {
    const [problem] = (error as Error).message.split(/\.\s/)
    throw new UsageError(`${problem}. See expressionify --help.`)
  }
}

function commandNamed(name: string): Command {
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (command) return command
  const nearest = nearestName(name, Object.keys(COMMANDS))
  const hint = nearest ? `Did you mean ${nearest}?` : 'See expressionify --help.'
  throw new UsageError(`There is no command "${name}". ${hint}`)
}

function helpFor(name: string | undefined): string {
  if (name !== undefined) {
    const { operand, options, summary } = commandNamed(name)
    const lines = options.map((option) => OPTION_HELP[option])
    return `Usage: expressionify ${name}${operand} [options]\n\n${summary}.\n\nOptions:\n${lines.join('\n')}`
  }
  const commands = Object.entries(COMMANDS).map(
    ([each, { operand, summary }]) => `  ${(each + operand).padEnd(22)}${summary}`,
  )
  return `Usage: expressionify <command> [options]

Commands:
${commands.join('\n')}

Options:
  -h, --help            Show this help, or that of a command
  -v, --version         Show the version

Exit codes: 0 for success, 1 for errors in the code, 2 if the command could not run.`
}

/** The package.json is further up from the built file than from its source. */
function version(): string {
  const load = createRequire(import.meta.url)
  const up = /\/dist\/(?:esm|cjs)\/transformer\/cli\/[^/]+$/.test(import.meta.url) ? '../../' : ''
  return (load(`${up}../../package.json`) as { version: string }).version
}
