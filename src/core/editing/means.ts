// Editing a request for means, and the request to start from.
import { ADJUSTMENTS_FOR, type Contrasts, type MeansColumn, type MeansRequest } from "../model/means";
import { isEmpty } from "../model/same";
import { CONTROL_NAME } from "../model/study";

/** Past this many levels, all pairs are too many to read; and past the second, the means themselves. */
const [MOST_PAIRED, MOST_SHOWN] = [5, 30];

/**
 * Applies the change, and what it implies. A column is in `of` or in `by`, and a number gets typical values while it is
 * there. Contrasts go with the last column of `of`, and an adjustment with the contrasts that it suits.
 */
export function editedRequest(
  before: MeansRequest,
  change: MeansRequest,
  columns: readonly MeansColumn[],
): MeansRequest {
  const request = { ...before, ...change };
  const of = (request.of ?? []).filter((name) => !change.by?.includes(name));
  const by = (request.by ?? []).filter((name) => !of.includes(name));
  const shown = [...of, ...by];
  const wasShown = [...(before.of ?? []), ...(before.by ?? [])];
  const at = new Map(Object.entries(request.at ?? {}).filter(([, values]) => values.length > 0));
  for (const name of wasShown) if (!shown.includes(name)) at.delete(name);
  for (const { name, levels, typical } of columns)
    if (!levels && typical && shown.includes(name) && !wasShown.includes(name) && !at.has(name)) at.set(name, typical);
  const contrasts = of.length > 0 ? request.contrasts : undefined;
  const adjust = contrasts && ADJUSTMENTS_FOR[contrasts].find((suitable) => suitable === request.adjust);
  const fields = { ...request, of, by, at: Object.fromEntries(at), contrasts, adjust };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value)));
}

const sizeOf = ({ levels, typical }: MeansColumn) => (levels ?? typical ?? []).length;

/** How many figures a request compares within each `by`. */
export function comparedCount({ of = [], at = {} }: MeansRequest, columns: readonly MeansColumn[]): number {
  const given = new Map(Object.entries(at));
  const valuesOf = (name: string) => given.get(name) ?? columns.find((column) => column.name === name)?.levels;
  return of.reduce((count, name) => count * (valuesOf(name)?.length ?? 1), 1);
}

/** A treatment is seldom the time, often interacts with something, and has few levels. */
function byInterest(one: MeansColumn, other: MeansColumn): number {
  const interacts = ({ partners }: MeansColumn) => +(partners.length > 0);
  return +one.isTime - +other.isTime || interacts(other) - interacts(one) || sizeOf(one) - sizeOf(other);
}

function contrastsFor(column: MeansColumn): Contrasts {
  if (!column.levels) return "consecutive";
  if (column.levels.some((level) => CONTROL_NAME.test(String(level)))) return "control";
  return !column.isTime && sizeOf(column) > 2 && sizeOf(column) <= MOST_PAIRED ? "pairwise" : "control";
}

/** The likeliest question: a category's means and their contrasts, or else a number's slope, within each value of what it interacts with. */
export function suggestedRequest(all: readonly MeansColumn[], start: MeansRequest = {}): MeansRequest | undefined {
  const columns = all.filter((column) => sizeOf(column) > 1 && sizeOf(column) <= MOST_SHOWN);
  const subject =
    columns
      .filter(({ levels }) => levels)
      .sort(byInterest)
      .at(0) ?? columns.at(0);
  if (!subject) return undefined;
  const partners = columns.filter(({ name }) => subject.partners.includes(name));
  const partner = partners.find(({ isTime }) => isTime) ?? partners.at(0);
  const isSlope = !subject.levels && !subject.isCurved;
  const question = isSlope ? { slope: subject.name } : { of: [subject.name], contrasts: contrastsFor(subject) };
  return editedRequest(start, { ...question, by: partner && [partner.name] }, columns);
}

/**
 * The other usual questions: each category by itself, and the likeliest one at the last time. Over the rows, a number's
 * slope is no coefficient, so it is one of them too.
 */
export function usualRequests(
  all: readonly MeansColumn[],
  start: MeansRequest = {},
): { label: string; request: MeansRequest }[] {
  const suggested = suggestedRequest(all, start);
  const categories = all.filter((column) => column.levels && sizeOf(column) > 1 && sizeOf(column) <= MOST_SHOWN);
  const numbers = start.over ? all.filter(({ levels }) => !levels) : [];
  if (!suggested || categories.length + numbers.length < 2) return [];
  const alone = [...categories.slice(0, MOST_PAIRED), ...numbers.slice(0, MOST_PAIRED)].map((column) => {
    const { name, levels } = column;
    const question = levels ? { of: [name], contrasts: contrastsFor(column) } : { slope: name };
    return { label: name, request: editedRequest(start, question, all) };
  });
  const [subject, partner] = [suggested.of?.[0] ?? suggested.slope, all.find(({ name }) => name === suggested.by?.[0])];
  if (!partner) return alone;
  const last = partner.isTime ? partner.levels?.at(-1) : undefined;
  const atLast = last !== undefined && { ...suggested, at: { ...start.at, [partner.name]: [last] } };
  return [
    { label: `${subject} by ${partner.name}`, request: suggested },
    ...(atLast ? [{ label: `${subject} at ${partner.name} ${last}`, request: atLast }] : []),
    ...alone,
  ];
}
