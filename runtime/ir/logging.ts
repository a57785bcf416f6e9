/**
 * The callee of a statement that is taken to do nothing but log, such as `logger.debug` or
 * `this.log?.warn`. `fatal` is left out, since it may end the process.
 */
export const LOGGER_METHOD = /(^|[.#_])log(ger)?\??\.(trace|verbose|debug|info|log|warn|error)$/i
