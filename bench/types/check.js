// Checks one file as `tsc --noEmit` would, and prints the processor time that it took.
import ts from 'typescript'

const seconds = () => process.cpuUsage().user / 1e6
const options = { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true, noEmit: true }
const program = ts.createProgram([process.argv[2]], options)
program.getTypeChecker()
const bound = seconds()
const errors = ts.getPreEmitDiagnostics(program)
const total = seconds()
if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors, ts.createCompilerHost(options)))
console.log(JSON.stringify({ check: total - bound, total, types: program.getTypeCount() }))
