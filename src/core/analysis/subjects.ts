// How many subjects a study of visits has, and how many of them the fit sees to the end.
import type { Design } from "../design/design";
import { inNumberedOrder } from "../model/numbered";
import { unlessRefused } from "../problems";
import type { Subjects } from "../result";

/** More times than this are a series, and no schedule of visits. */
const MOST_VISITS = 30;
const VISIT_NAME = /visit|week|month|day|time|occasion|wave|session|^(age|t|hours?|period)$/i;

/** The model's time, or else the one regressor that is named like a visit. */
function visitsOf({ layout: { clock, frame }, encoder }: Design) {
  if (clock.time && clock.keys)
    return VISIT_NAME.test(clock.time.name) ? { column: clock.time, keys: clock.keys } : undefined;
  const named = encoder.predictors().filter(({ name }) => VISIT_NAME.test(name));
  if (named.length !== 1) return undefined;
  const column = frame.column(named[0].name, "formula");
  const order = named[0].levels && (frame.orderOf(column.name) ?? inNumberedOrder(named[0].levels));
  if (!order) return { column, keys: column.values };
  // Only numbers in the names, or an order that was given, say which visit is the last.
  if (!frame.orderOf(column.name) && !order.every((name) => /\d/.test(name))) return undefined;
  const { names, codes } = column.levels();
  return { column, keys: Float64Array.from(codes, (code) => order.indexOf(names[code])) };
}

export function subjectsOf(design: Design): Subjects | undefined {
  const { model, random, layout, mask } = design;
  const { absorbed } = design.inputs;
  const name = model.group ?? random.toSorted((a, b) => b.levels.names.length - a.levels.names.length).at(0)?.group;
  const visits =
    name === undefined || absorbed.length > 0 || model.knownVariance
      ? undefined
      : unlessRefused(() => visitsOf(design));
  if (name === undefined || !visits || /year|date/i.test(visits.column.name)) return undefined;
  const { column, keys } = visits;
  const times = new Set<number>();
  for (const row of layout.rows) if (times.add(keys[row]).size > MOST_VISITS) return undefined;
  const { codes, names } = layout.frame.column(name, "group").levels();
  const lastTime = Math.max(...times);
  const [named, fitted, completing] = [0, 1, 2].map(() => new Uint8Array(names.length));
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0 && mask.passesFilter(row)) named[codes[row]] = 1;
  for (const row of layout.rows) {
    fitted[codes[row]] = 1;
    if (keys[row] === lastTime) completing[codes[row]] = 1;
  }
  // A visit that the filter leaves out was made, and is not missing.
  let seen = layout.count;
  for (let row = 0; row < codes.length; row++) {
    if (mask.passesFilter(row) || !fitted[codes[row]] || !times.has(keys[row])) continue;
    seen++;
    if (keys[row] === lastTime) completing[codes[row]] = 1;
  }
  const [all, used, completed] = [named, fitted, completing].map((flags) => flags.reduce((sum, flag) => sum + flag, 0));
  // Where few rows fall at each time, the subjects keep no common schedule, and nobody is lost for missing one.
  const isScheduled = layout.count >= 0.5 * used * times.size;
  const lastRow = layout.rows.find((row) => keys[row] === lastTime) ?? 0;
  const visit = `${column.name} ${layout.frame.cell(column, lastRow)}`;
  return {
    ...{ column: name, all, unfitted: all - used },
    incomplete: isScheduled && seen < used * times.size,
    ...(isScheduled && { last: { visit, lost: all - completed } }),
  };
}
