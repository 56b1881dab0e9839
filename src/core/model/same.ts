/** JSON in which the order of an object's fields makes no difference. */
export function canonical(value: unknown): string {
  const sorted = (part: object) => Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(value, (_, part) =>
    part && typeof part === "object" && !Array.isArray(part) ? sorted(part) : part,
  );
}

export function isSame(first: unknown, second: unknown): boolean {
  return canonical(first) === canonical(second);
}

export const isEmpty = (value: unknown) =>
  value === undefined || (typeof value === "object" && Object.keys(value ?? {}).length === 0);
