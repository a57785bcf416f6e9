/**
 * The helpers that do not translate, each with its code, or its code for some providers. The test
 * fails for one that is listed and translates, so take it out. Never add one.
 */
export const REFUSED = {
  needsTaxInvoice: 'unsupported-operation',
  isEmptyOrder: 'unknown-field',
  isVipCustomer: 'unsupported-operation',
  isFromAllowedDomain: 'unsupported-operation',
  isManager: 'unknown-field',
  isDormantAuthor: 'unsupported-operation',
  missedShippingTarget: 'untagged-call',
  containsLink: 'unsupported-operation',
  needsReview: 'unsupported-operation',
  isThinContent: 'unsupported-operation',
  isOverTagged: 'unknown-field',
  hasValidEmail: 'unsupported-operation',
  isLurker: 'unknown-field',
  hasSecureWebsite: 'untagged-call',
}
