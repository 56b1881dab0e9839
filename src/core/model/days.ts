// Everywhere, a date is a number of days since 1970-01-01 UTC.

/** In milliseconds. */
export const DAY = 86_400_000;

export const dateOf = (days: number) => new Date(Math.round(days * DAY));
