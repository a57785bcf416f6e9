/**
 * The helpers that do not translate, each with its code, or its code for some providers. The test
 * fails for one that is listed and translates, so take it out. Never add one.
 */
export const REFUSED = {
  isVipCustomer: { sqlite: 'unsupported-operation' },
  hasSecureWebsite: 'untagged-call',
}
