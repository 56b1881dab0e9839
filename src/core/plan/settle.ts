// Which of two clashing parts gives way: in an edit, in what a picker offers, and in a remedy.
import { type Model, type ModelPatch, patched } from "../model/model";
import { isSame } from "../model/same";
import { uncapitalised } from "../phrases";
import type { Problem, Remedy } from "../problems";
import { type Clash, clashesIn } from "./conflicts";
import type { Part } from "./parts";
import { type Plan, planOf } from "./plan";

/** What is asked of a fit gives way to how it is fitted, that to the model of the data, and that to the data. */
const FIRMEST_LAST: readonly (keyof Model)[][] = [
  ["method", "scale"],
  ["formula", "instruments", "correlation", "variance", "knownVariance"],
  ["weights", "family"],
];

const firmnessOf = ({ field }: Part) => FIRMEST_LAST.findIndex((fields) => fields.includes(field));

const weakestFirst = ({ parts }: Clash) => parts.toReversed().sort((a, b) => firmnessOf(a) - firmnessOf(b));

const withPatch = ({ model, catalogue }: Plan, patch: ModelPatch) => planOf(patched(model, patch), catalogue);

/** Whether `part` gives way to the other part of its clash, which has just been chosen. */
export type Yields = (part: Part, chosen: Part) => boolean;

export const toFirmer: Yields = (part, chosen) => firmnessOf(part) < firmnessOf(chosen);
export const toLater: Yields = (part, chosen) => firmnessOf(part) <= firmnessOf(chosen);

export interface Settled {
  /** With the removals. */
  readonly patch: ModelPatch;
  readonly removals: readonly { readonly part: Part; readonly removal: Remedy; readonly clash: Clash }[];
  /** The first clash that the patch brings and no removal mends. */
  readonly left?: Clash;
}

function settledAmong(plan: Plan, asked: ModelPatch, yields: Yields, known: readonly Clash[], chosen = asked): Settled {
  const isChosen = ({ field }: Part) => field in chosen && !isSame(chosen[field] ?? undefined, plan.model[field]);
  const removals: Settled["removals"][number][] = [];
  for (let patch = asked; ;) {
    const clash = clashesIn(withPatch(plan, patch)).find(({ key }) => !known.some((each) => each.key === key));
    if (!clash) return { patch, removals };
    const part = weakestFirst(clash).find(
      (each) => !isChosen(each) && clash.parts.every((other) => other === each || yields(each, other)),
    );
    const isNew = !removals.some((earlier) => earlier.clash.message === clash.message);
    if (!part?.removal || !isNew) return { patch, removals, left: clash };
    removals.push({ part, removal: part.removal, clash });
    patch = { ...patch, ...part.removal.patch };
  }
}

/** The patch, and the removal of what it leaves no room for. A clash that the model has already is left alone. */
export function settled(plan: Plan, patch: ModelPatch, yields: Yields): Settled {
  return settledAmong(plan, patch, yields, clashesIn(plan));
}

/** Whether a picker may offer this: it displaces nothing as firm as itself. */
export const allows = (plan: Plan, patch: ModelPatch) => !settled(plan, patch, toFirmer).left;

function completed({ label }: Remedy, { patch, removals, left }: Settled): Remedy[] {
  const labels = [label, ...removals.map(({ removal }) => uncapitalised(removal.label))];
  return left ? [] : [{ label: labels.join(", and "), patch }];
}

/** Those of the remedies that the model allows, each with what else it must change. */
export function allowedRemedies(plan: Plan, remedies: readonly Remedy[]): Remedy[] {
  return remedies.flatMap((remedy) =>
    remedy.patch.version ? [remedy] : completed(remedy, settled(plan, remedy.patch, toFirmer)),
  );
}

/** Why the model cannot be fitted, if its parts clash. Each remedy mends that clash and any others. */
export function refusalOf(plan: Plan): Problem | undefined {
  const [clash] = clashesIn(plan);
  if (!clash) return undefined;
  const weakest = weakestFirst(clash).filter((part, _, [first]) => toLater(part, first));
  const remedies = [...clash.instead, ...weakest.flatMap(({ removal }) => removal ?? [])].flatMap((remedy) =>
    completed(
      remedy,
      settledAmong(plan, remedy.patch, toLater, [], clash.instead.includes(remedy) ? remedy.patch : {}),
    ),
  );
  const distinct = remedies.filter(({ patch }, k) => remedies.findIndex((other) => isSame(other.patch, patch)) === k);
  return { code: "bad-model", message: clash.message, field: weakest[0].field, remedies: distinct };
}
