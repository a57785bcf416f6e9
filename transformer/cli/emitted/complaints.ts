/** The codes that only `expressionify transform` reports. */
export const EMITTED_CODES = { 'tags-removed': 'error', 'stale-output': 'error' } as const

export interface EmittedComplaint {
  readonly code: keyof typeof EMITTED_CODES | 'unsupported-target'
  readonly message: string
  readonly hint: string
}

export const TAGS_REMOVED: EmittedComplaint = {
  code: 'tags-removed',
  message:
    "This function's tag is not in the emitted file. removeComments drops every tag, and tsc always drops one on an overload.",
  hint: 'Set "sourceMap": true, so that tags are read from the source, or turn "removeComments" off. Then run tsc again.',
}

export const STALE_OUTPUT: EmittedComplaint = {
  code: 'stale-output',
  message: 'The emitted file does not hold this function where its source map says.',
  hint: 'The source has changed since it was compiled. Run tsc again, and then this command.',
}

export const UNREACHABLE: EmittedComplaint = {
  code: 'unsupported-target',
  message: 'The compiler rewrote this function into a form that cannot be given its tree.',
  hint: 'Give it a plain name in place of a computed key, or raise "target" in tsconfig.json.',
}
