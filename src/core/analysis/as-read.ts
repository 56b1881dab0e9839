// A model as it is fitted. Where the table shows what the model must have meant, that is taken, and a warning says so.
import { planFor } from "../catalogue";
import type { Design } from "../design/design";
import { Frame } from "../design/frame";
import { inputsOf } from "../design/inputs";
import { isClustered } from "../model/description";
import { broughtByResponse } from "../formula/effect-sizes";
import { FILE_ORDER, type Model, type ModelPatch, patched } from "../model/model";
import { once } from "../numeric/vectors";
import { quoted } from "../phrases";
import type { Plan } from "../plan/plan";
import { allowedRemedies } from "../plan/settle";
import { AitkenError, attempt, type Problem, type Remedy, unlessRefused } from "../problems";
import type { Procedure } from "../procedures/procedure";
import type { Progress } from "../progress";
import type { Table } from "../table/table";
import { checkConsistency } from "../validation/consistency";
import { orderAgainstFile } from "../warnings/file-order";
import { designOf } from "./design-of";
import { withImpliedFamily } from "./implied-family";

export interface Reading {
  readonly model: Model;
  readonly plan: Plan<Procedure>;
  design(): Design;
  readonly warnings: readonly Problem[];
  /** The time and the group that were taken. A remedy that is applied to the model as it was asked needs them too. */
  readonly taken?: ModelPatch;
}

const [LATITUDE, LONGITUDE] = [
  /(^|[^a-z])lat(itude)?([^a-z]|$)|latitude/i,
  /(^|[^a-z])(lon|long|lng)([^a-z]|$)|longitude/i,
];

function withLongitudeFirst(model: Model): Pick<Reading, "model" | "warnings"> {
  const [first = "", second = "", third] = model.coordinates ?? [];
  if (third !== undefined || !LATITUDE.test(first) || !LONGITUDE.test(second)) return { model, warnings: [] };
  const isOnGlobe = [model, ...(model.compare ?? [])].some(({ correlation, standardErrors }) =>
    [correlation, standardErrors].some((spec) => spec?.distance === "great-circle"),
  );
  const coordinates = [second, first];
  const message = `The coordinates were taken as they are named: ${quoted(second)} as the longitude, and ${quoted(first)} as the latitude.`;
  const remedies = [{ label: "List them in that order", patch: { coordinates } }];
  return {
    model: { ...model, coordinates },
    warnings: isOnGlobe ? [{ code: "guessed-format", message, field: "coordinates", remedies }] : [],
  };
}

/** Whichever clustered standard errors a model with treated(x) names, it is their clusters that the jackknife takes. */
function withJackknife(model: Model): Model {
  const { standardErrors: kind, has } = planFor(model);
  const cluster = model.standardErrors?.cluster;
  const isOneWay = has("treatment") && isClustered(kind) && [cluster].flat().length === 1;
  return isOneWay
    ? { ...model, standardErrors: { type: "jackknife", ...(cluster !== undefined && { cluster }) } }
    : model;
}

/** The cells of one wide row are one subject's, so they are not independent unless the model says how they relate. */
function withSourceRows(table: Table, model: Model): Model {
  const group = table.report.sourceRow;
  if (group === undefined || (model.group ?? model.time ?? model.correlation ?? model.standardErrors)) return model;
  const inputs = unlessRefused(() => inputsOf(new Frame(table, model), []));
  const isUntied = inputs && !inputs.hasLags && inputs.random.length === 0 && inputs.absorbed.length === 0;
  return isUntied ? { ...model, group } : model;
}

function followsAnOrder(table: Table, model: Model, { correlation, standardErrors }: Plan): boolean {
  if (correlation?.countsSteps || standardErrors?.countsSteps) return true;
  // The design reports a faulty formula, with its remedies.
  return unlessRefused(() => inputsOf(new Frame(table, model), []))?.countsSteps ?? false;
}

const IN_FILE_ORDER: Remedy = { label: "Follow the file's order", patch: { time: FILE_ORDER } };

export function asRead(table: Table, asked: Model, progress: Progress): Reading {
  const implied = { ...broughtByResponse(asked), ...(asked.time === FILE_ORDER && { time: null }) };
  const own = withImpliedFamily(table, Object.keys(implied).length > 0 ? patched(asked, implied) : asked);
  const { model, warnings } = withLongitudeFirst(withJackknife(withSourceRows(table, own)));
  checkConsistency(model);
  const plan = planFor(model);
  const design = once(() => designOf(table, model, progress));
  const order =
    asked.time === undefined && followsAnOrder(table, model, plan) ? orderAgainstFile(design(), model) : undefined;
  if (!order) return { model, plan, design, warnings };
  const { evidence, lines, taken, choice } = order;
  if (!choice) {
    const message = `${evidence} Choose a Time, and a Group in which no time comes twice.`;
    throw new AitkenError("ambiguous", message, { field: "time", lines, remedies: [IN_FILE_ORDER] });
  }
  if (order.isDoubtful) {
    const message = `No Time is chosen, and each time has a row for each ${taken.group}. Those may be the units of a panel, or the steps of one series in the file's order.`;
    const remedies = [IN_FILE_ORDER, { label: `Take ${choice}`, patch: taken }];
    throw new AitkenError("ambiguous", message, { field: "time", lines, remedies });
  }
  const ordered = patched(model, taken);
  const message = `${evidence} The fit takes ${choice}.`;
  const remedies = [IN_FILE_ORDER, { label: `Keep ${choice}`, patch: taken }];
  return {
    model: ordered,
    plan: planFor(ordered),
    design: once(() => designOf(table, ordered, progress)),
    warnings: [...warnings, { code: "file-order", message, field: "time", lines, remedies }],
    taken,
  };
}

/** A problem of the model as read, with those remedies that the model allows, as they apply to the model as asked. */
export function forAsked<Pointed extends Pick<Problem, "remedies">>(
  { plan, taken }: Reading,
  problem: Pointed,
): Pointed {
  if (!problem.remedies) return problem;
  const allowed = allowedRemedies(plan, problem.remedies);
  return { ...problem, remedies: allowed.map(({ label, patch }) => ({ label, patch: { ...taken, ...patch } })) };
}

/** A failure of the model as read says what was taken, since that may be its cause. */
export function explainingReading<Outcome>(reading: Reading, work: () => Outcome): Outcome {
  const outcome = attempt(work);
  if (!(outcome instanceof AitkenError)) return outcome;
  const pointers = forAsked(reading, outcome.pointers);
  if (!reading.taken) throw new AitkenError(outcome.code, outcome.message, pointers);
  const { remedies = [] } = pointers;
  const message = `${reading.warnings.at(-1)?.message} ${outcome.message}`;
  throw new AitkenError(outcome.code, message, { ...pointers, remedies: [...remedies, IN_FILE_ORDER] });
}
