// The pieces of hand-written SQL that differ between the providers.

export const day = (provider, date) =>
  provider === 'sqlite' ? `'${date}T00:00:00.000+00:00'` : `'${date}'`

export const joined = (provider, ...parts) =>
  provider === 'mysql' ? `CONCAT(${parts.join(', ')})` : parts.join(' || ')

export const greatest = (provider) => (provider === 'sqlite' ? 'max' : 'GREATEST')
