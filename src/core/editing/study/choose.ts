// Answering "How do the rows relate?": the last answer's choices go, and the new one's starting point takes their place.
import { treatmentIn, withoutTreatment, withTreatment } from "../../formula/treatment";
import { broughtByResponse, effectBehind } from "../../formula/effect-sizes";
import { hasFamily, isSampled, type Model, type ModelPatch, patched, type Rival, timeColumns } from "../../model/model";
import { isSame } from "../../model/same";
import type { StudyKind, StudyLayout } from "../../model/study";
import { listed, quoted } from "../../phrases";
import { missingFrom } from "../../plan/missing";
import { absorbedColumns, withAbsorbed, withRandomIntercept } from "../../formula/random-terms";
import { planOf } from "../../plan/plan";
import { allows, settled } from "../../plan/settle";
import { removalNotes } from "../conflict-rules";
import { withFamilyOfLabels } from "../family-rules";
import { type Edit, type EditContext, replacement, type Rule, type TableFacts, termsFor } from "../rule";
import { canHaveKnownScale } from "../structure-rules";
import { columnsIn, hasLags, NO_TERMS, type Terms, withResponse, writeTerms } from "../../formula/terms";
import { type StartingPoint, suitedToFamily } from "./starting-points";
import { STUDIES, studyOf, unitOf } from "./studies";

const NO_TABLE: TableFacts = { columns: [], proposed: {} };

const ANY_ERROR_MODEL: ModelPatch = { variance: { type: "power" } };

export const NO_STUDY: ModelPatch = {
  time: null,
  group: null,
  coordinates: null,
  label: null,
  variance: null,
  correlation: null,
  knownVariance: null,
  method: null,
  iterate: null,
  standardErrors: null,
};

/** What the model names that could serve this study. A species is no study's name, and neither is a group. */
export function ownLayout(kind: StudyKind, model: Model, context: EditContext): StudyLayout {
  const { time, coordinates, label, correlation, knownVariance } = model;
  const current = studyOf(model, context);
  const namesRows = current === "species" || current === "studies";
  const own = {
    time,
    coordinates,
    group: namesRows ? undefined : unitOf(model),
    label: namesRows && current !== kind ? undefined : label,
    knownVariance: knownVariance?.column,
    tree: planOf(model, context.catalogue).correlation?.needs.includes("label") ? correlation?.file : undefined,
  };
  return Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
}

/** What the model names already, and otherwise what the columns suggest, short of the response. */
export function layoutFor(kind: StudyKind, model: Model, context: EditContext): StudyLayout {
  const response = columnsIn(termsFor(model, context.table)?.response ?? "");
  const proposed = Object.entries(STUDIES[kind].propose(context.table ?? NO_TABLE)).filter(
    ([, columns]) => columns !== undefined && ![columns].flat().some((column) => response.includes(column)),
  );
  return { ...Object.fromEntries(proposed), ...ownLayout(kind, model, context) };
}

/** What has yet to be chosen before the study can start. */
export function lackingFor(kind: StudyKind, layout: StudyLayout): (keyof StudyLayout)[] {
  return STUDIES[kind].needs.filter((need) =>
    need === "coordinates" ? !layout.coordinates?.length : layout[need] === undefined,
  );
}

/** Random terms go, and so do the absorbed effects of the units and the times. Any others are part of the mean. */
function withoutStudy(terms: Terms, model: Model): Terms {
  const layout = [unitOf(model), ...timeColumns(model)];
  const isOwn = (effect: string) => absorbedColumns(effect).length === 1 && layout.includes(absorbedColumns(effect)[0]);
  const treatment = treatmentIn(model.formula);
  return {
    ...(treatment ? withoutTreatment(terms, treatment) : terms),
    random: undefined,
    absorbed: terms.absorbed?.filter((effect) => !isOwn(effect)),
  };
}

function withGroupings(terms: Terms, { random = [], absorbed = [], treated }: StartingPoint): Terms {
  const withRandom = random.reduce(withRandomIntercept, treated === undefined ? terms : withTreatment(terms, treated));
  return absorbed.reduce((all, column) => withAbsorbed(all, [column]), withRandom);
}

/** The weights go where the starting point takes their column for its known variances, or cannot go with them. */
function losesWeights({ weights }: Model, start: Model, { catalogue }: EditContext): boolean {
  if (!weights) return false;
  const structures = planOf(patched(start, { weights: null }), catalogue);
  return (
    weights.column === start.knownVariance?.column || settled(structures, { weights }, () => false).left !== undefined
  );
}

/** Rivals that rest on a layout that the model no longer has. */
function strandedRivals(model: Model, { catalogue }: EditContext): Rival[] {
  return (model.compare ?? []).filter((rival) => missingFrom(rival, model, catalogue));
}

/** An effect size takes the place of any response, and its own columns are no regressors. */
function withEffect(terms: Terms, { knownVariance }: StudyLayout, { clues }: TableFacts): Terms {
  const size = effectBehind(knownVariance);
  if (size !== undefined) {
    const isInput = (term: string) => columnsIn(term).some((column) => columnsIn(size).includes(column));
    return { ...terms, response: size, terms: terms.terms.filter((term) => !isInput(term)) };
  }
  const { effect, variance } = clues?.studies ?? {};
  return terms.response === "" && effect !== undefined && !effectBehind(variance) ? withResponse(terms, effect) : terms;
}

/** The model as this study starts it. Nothing of the earlier study is left, and whatever else the model says is kept. */
export function withStudy(before: Model, kind: StudyKind, layout: StudyLayout, context: EditContext): Edit {
  const table = context.table ?? NO_TABLE;
  const read = termsFor(before, table);
  const bare = withoutStudy(read && kind === "studies" ? withEffect(read, layout, table) : (read ?? NO_TERMS), before);
  // Without the time and the group, a lag would mean something else.
  const order = hasLags(bare, context.catalogue) && { time: before.time, group: before.group };
  const leavesStudies = kind !== "studies" && studyOf(before, context) === "studies";
  const isEffectSize = kind === "studies" && effectBehind(layout.knownVariance) !== undefined;
  const own = isEffectSize ? patched(before, { family: null, link: null }) : withFamilyOfLabels(before, context);
  const cleared = patched(own, { ...NO_STUDY, ...order, ...(leavesStudies && { logOf: null }) });
  const needsSandwich = !allows(
    planOf(patched(cleared, { family: null, link: null }), context.catalogue),
    ANY_ERROR_MODEL,
  );
  const { family } = planOf(cleared, context.catalogue);
  const situation = { layout, table, model: cleared, terms: bare, family, needsSandwich };
  const start = suitedToFamily(STUDIES[kind].start?.(situation) ?? {}, situation);
  const { random: _random, absorbed: _absorbed, treated, notes: reasons = [], ...fields } = start;
  const terms = withGroupings(bare, start);
  const isSameFormula = !read || writeTerms(terms) === writeTerms(read);
  const choices = { ...fields, ...(!isSameFormula && { formula: writeTerms(terms) }) };
  const lostWeights = losesWeights(cleared, patched(cleared, choices), context) && cleared.weights;
  const brought = kind === "studies" && broughtByResponse(patched(cleared, choices));
  const patch = { ...choices, ...brought, ...(lostWeights && { weights: null }) };
  const outcome = settled(planOf(cleared, context.catalogue), patch, () => true);
  const started = patched(cleared, outcome.patch);
  const stranded = strandedRivals(started, context);
  const model = patched(started, {
    compare: started.compare?.filter((rival) => !stranded.includes(rival)),
    ...(started.time === undefined && { spacing: null }),
    ...(!canHaveKnownScale(started) && { scale: null }),
  });
  const displaced = bare.terms.filter((term) => term !== treated && !terms.terms.includes(term));
  const notes = [
    ...reasons,
    ...(lostWeights ? [`${lostWeights.column} is no longer used as weights.`] : []),
    ...removalNotes(outcome),
    ...displaced.map((term) => `${term} now has a random level in place of its coefficients.`),
    ...(stranded.length > 0
      ? [`The comparison no longer has ${listed(stranded.map(({ name }) => quoted(name)))}.`]
      : []),
  ];
  return { model, notes };
}

/** A model that stands at its study's starting point moves to the one for a family that it gains, or loses. */
export const startingPointFollowsFamily: Rule = {
  after: ["family"],
  follow({ before, model, ...context }) {
    const kind = studyOf(before, context);
    const layout = layoutFor(kind, before, context);
    const isOtherwiseSame = Object.keys(NO_STUDY).every(
      (field) => !context.changed(field as keyof Model) || field === "variance",
    );
    if (hasFamily(before) === hasFamily(model) || !context.table?.clues || !isOtherwiseSame) return;
    if (kind === "independent" || lackingFor(kind, layout).length > 0) return;
    if (!isSame(withStudy(before, kind, layout, context).model, before)) return;
    const moved = withStudy(model, kind, layout, context);
    return { patch: replacement(model, moved.model), note: moved.notes.join(" ") || undefined };
  },
};

/** A panel that stands at its starting point moves on when a treatment is ticked, or sampling weights are given to groups. */
export const startingPointFollowsDesign: Rule = {
  after: ["formula", "weights"],
  follow({ before, model, ...context }) {
    const kind = studyOf(before, context);
    const columnsOf = (each: Model) => termsFor(each, context.table)?.terms.flatMap(columnsIn) ?? [];
    const gained = columnsOf(model).filter((column) => !columnsOf(before).includes(column));
    const gainsTreatment = gained.length === 1 && context.table?.clues?.staggered?.includes(gained[0]);
    const isMoved = kind === "panel" ? gainsTreatment : kind === "nested" && isSampled(model) && !isSampled(before);
    const layout = layoutFor(kind, before, context);
    if (!isMoved || !isSame(withStudy(before, kind, layout, context).model, before)) return;
    const moved = withStudy(model, kind, layout, context);
    return { patch: replacement(model, moved.model), note: moved.notes.join(" ") || undefined };
  },
};

/** A model that stands at its study's starting point moves to the starting point for its new time or group. */
export const startingPointFollows: Rule = {
  after: ["time", "group"],
  follow({ before, model, patch, ...context }) {
    const kind = studyOf(before, context);
    const { needs } = STUDIES[kind];
    const fields = Object.keys(patch).filter(
      (field) => !isSame(before[field as keyof Model], model[field as keyof Model]),
    );
    const isOnlyLayout = fields.every((field) => needs.some((need) => need === field));
    const layout = layoutFor(kind, before, context);
    if (!context.table?.clues || !isOnlyLayout || lackingFor(kind, model as StudyLayout).length > 0) return;
    if (!isSame(withStudy(before, kind, layout, context).model, before)) return;
    const moved = withStudy(before, kind, { ...layout, time: model.time, group: model.group }, context);
    return { patch: replacement(model, moved.model), note: moved.notes.join(" ") || undefined };
  },
};
