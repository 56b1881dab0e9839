// The one view of the layout that all advice rests on: what the model gives, and then what the columns suggest.
import { asRead } from "../analysis/as-read";
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { namesIn } from "../formula/expression";
import { FILE_ORDER, type Model, type ModelPatch, patched } from "../model/model";
import { listed, quoted, whole } from "../phrases";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Table } from "../table/table";
import { absorbedIn, treeFileOf } from "./candidates";
import { proposeLayout } from "./layout-columns";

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
  const response = namesIn(design.response);
  const regressors = [...design.terms.flatMap(({ variables }) => variables.flatMap(namesIn)), ...absorbedIn(design)];
  // The levels of a random term are the likeliest series, and need no second structure where there is no time.
  const units = design.random.map(({ group }) => group).findLast((name) => table.names.includes(name));
  const proposed = proposeLayout(table, { time: design.model.time, group: model.group ?? units, response, regressors });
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
  return { model: patched(model, recognised), design, recognised, passedOver };
}

/** What the rows were taken to be, and what was not looked for. */
export function layoutInWords({ model, design, recognised, passedOver }: LaidOut): string {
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
  const lacking = parts.filter(
    ({ columns, lack }) => columns === undefined && !(lack === "group" && design.random.length > 0),
  );
  const either = (words: string[]) => listed(words).replace(/ and (?!.* and )/, " or ");
  const guessed = Object.keys(recognised);
  const guess = guessed.length === used.length ? "" : ` for the ${listed(guessed)}`;
  return [
    used.length > 0 &&
      `The check took ${used.join(", and ")}${guessed.length > 0 ? `, as the columns suggest${guess}` : ""}.`,
    ...passedOver,
    lacking.length > 0 &&
      `With no ${either(lacking.map(({ lack }) => lack))}, it did not look for correlation ${either(lacking.map(({ tie }) => tie))}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
