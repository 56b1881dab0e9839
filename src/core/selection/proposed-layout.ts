// The one view of the layout that all advice rests on: what the model gives, and then what the columns suggest.
import { asRead } from "../analysis/as-read";
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { readTerms, withTerms, writeTerms } from "../formula/terms";
import { FILE_ORDER, type Model, type ModelPatch, patched } from "../model/model";
import { counted, listed, quoted, whole } from "../phrases";
import { AitkenError, attempt, unlessRefused } from "../problems";
import type { Progress } from "../progress";
import type { Table } from "../table/table";
import { treeFileOf } from "./candidates";
import { type Factors, mayGroup } from "./factors";
import { factorsOf } from "./factors-of";
import { proposeLayout } from "./layout-columns";
import { type Seasons, seasonsIn } from "./seasons";

/** A spatial fit of more rows takes too long to start on the strength of two columns' names. */
const MOST_PLACES = 1000;

export interface LaidOut {
  /** With the whole layout. */
  readonly model: Model;
  readonly design: Design;
  /** The part of it that the columns suggested. */
  readonly recognised: ModelPatch;
  /** Sentences on what the columns suggested and was not used. */
  readonly passedOver: readonly string[];
  readonly factors: Factors;
  /** The model's formula has gained these. */
  readonly seasons?: Seasons;
}

/** The design of a model with more of a layout, unless that loses a row or leaves the rows' order in doubt. */
function soundDesign(table: Table, model: Model, given: Design, progress: Progress): Design | undefined {
  const design = attempt(() => asRead(table, model, progress).design());
  if (design instanceof AitkenError || design.rows.used < given.rows.used) return undefined;
  const isNewTime = design.model.time !== given.model.time;
  return isNewTime && attempt(design.layout.assertOrdered) instanceof AitkenError ? undefined : design;
}

export function withProposedLayout(table: Table, asked: Model, progress: Progress): LaidOut {
  const reading = asRead(table, asked, progress);
  const model = patched(asked, reading.taken ?? {});
  let design = reading.design();
  const factors = factorsOf(design);
  // The levels of a random term are the likeliest series, and need no second structure where there is no time.
  const units = design.random.map(({ group }) => group).findLast((name) => table.names.includes(name));
  const proposed = proposeLayout(factors, { time: design.model.time, group: model.group ?? units });
  const passedOver: string[] = [];
  let recognised: ModelPatch = reading.taken ?? {};
  const tryFields = (...fields: (keyof typeof proposed)[]) => {
    const lacking = fields.filter((field) => design.model[field] === undefined && proposed[field] !== undefined);
    const patch = Object.fromEntries(lacking.map((field) => [field, proposed[field]]));
    const wider = patched(model, { ...recognised, ...patch });
    const extended = lacking.length > 0 ? soundDesign(table, wider, design, progress) : design;
    if (extended) [design, recognised] = [extended, { ...recognised, ...patch }];
    else if (fields.length === 1)
      passedOver.push(
        `${listed([proposed[fields[0]] ?? []].flat().map(quoted))} could be the ${fields[0]}, but does not place every row, and was not used.`,
      );
  };
  const isSmall = design.rows.used <= MOST_PLACES;
  // A group would cut the ties between places, species or the rows of a matrix; a time would change what a lag means.
  const { correlation } = model;
  const spansGroups = correlation && correlationOf(correlation).unordered;
  const hasPlaces = model.coordinates ?? (isSmall && proposed.coordinates);
  if (!design.hasLags && model.time !== FILE_ORDER && !spansGroups && !treeFileOf(model)) {
    if (proposed.time !== undefined) tryFields("group", "time");
    if (proposed.time !== undefined || !(hasPlaces || design.random.length > 0)) tryFields("group");
    tryFields("time");
  }
  if (isSmall) tryFields("coordinates");
  else if (proposed.coordinates && !model.coordinates)
    passedOver.push(
      `${listed(proposed.coordinates.map(quoted))} look like coordinates. Past ${whole(MOST_PLACES)} rows a spatial fit is slow, so it is tried only when you choose them.`,
    );
  return withSeasons({ model: patched(model, recognised), design, recognised, passedOver, factors }, progress);
}

/** Unless they would take the place of one of the user's own terms. */
function withSeasons(laidOut: LaidOut, progress: Progress): LaidOut {
  const { model, design: given, factors } = laidOut;
  const seasons = unlessRefused(() => seasonsIn(given));
  const terms = seasons && readTerms(model.formula, factors.table.names);
  if (!terms) return laidOut;
  const formula = terms.absorbed
    ? writeTerms(withTerms(terms, seasons.term))
    : `${model.formula.trim()} + ${seasons.term}`;
  const design = soundDesign(factors.table, { ...model, formula }, given, progress);
  const isWhole = design?.aliased.length === given.aliased.length;
  return isWhole ? { ...laidOut, model: { ...model, formula }, design, seasons } : laidOut;
}

/** Which columns could have been groups, and which could not be looked at. */
function columnsInWords({ all, incomplete, unseen }: Factors): string[] {
  const names = (some: readonly string[]) => listed(some.map(quoted));
  const considered = all.filter(mayGroup).map(({ name }) => name);
  return [
    considered.length > 0
      ? `As groups of related rows it considered ${names(considered)}.`
      : "No other column puts the rows into groups.",
    ...(incomplete.length > 0 ? [`It could not consider ${names(incomplete)}, which some rows lack.`] : []),
    ...(unseen.length > 0
      ? [`It did not look at ${counted(unseen.length, "column")}, from ${quoted(unseen[0])} on.`]
      : []),
  ];
}

/** What the rows were taken to be, and what was not looked for. */
export function layoutInWords({ model, recognised, passedOver, factors }: LaidOut): string {
  const { time, group, coordinates } = model;
  const tree = treeFileOf(model);
  const parts = [
    { columns: time, role: "the time", lack: "time", tie: "over time" },
    { columns: group, role: "the group", lack: "group", tie: "within groups" },
    { columns: coordinates, role: "the coordinates", lack: "coordinates", tie: "in space" },
    { columns: tree, role: "the tree", lack: "tree", tie: "between species" },
  ];
  const used = parts.flatMap(({ columns, role }) =>
    columns === undefined ? [] : [`${listed([columns].flat().map(quoted))} as ${role}`],
  );
  const lacking = parts.filter(({ columns, lack }) => columns === undefined && lack !== "group");
  const either = (words: string[]) => listed(words).replace(/ and (?!.* and )/, " or ");
  const guessed = Object.keys(recognised);
  const guess = guessed.length === used.length ? "" : ` for the ${listed(guessed)}`;
  return [
    used.length > 0 &&
      `The check took ${used.join(", and ")}${guessed.length > 0 ? `, as the columns suggest${guess}` : ""}.`,
    ...passedOver,
    ...columnsInWords(factors),
    lacking.length > 0 &&
      `With no ${either(lacking.map(({ lack }) => lack))}, it did not look for correlation ${either(lacking.map(({ tie }) => tie))}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
