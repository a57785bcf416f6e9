// One file, so that all the apps share one install.
import { describeCompilers } from './compilers.js'
import { describeCoverage } from './coverage.js'
import { describeMonorepo } from './monorepo.js'
import { describeNest } from './nest.js'
import { useStacks } from './project.js'
import { describeBun, describeDeno, describeWorkers } from './runtimes.js'

const stacks = useStacks()

describeNest(stacks)
describeBun(stacks)
describeDeno(stacks)
describeWorkers(stacks)
describeCompilers(stacks)
describeMonorepo(stacks)
describeCoverage(stacks)
