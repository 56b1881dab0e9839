// Going from one answer to another. What an answer replaces is named, and going back to it brings that back.
import { type Model, type ModelPatch, patched } from "../../model/model";
import { isSame } from "../../model/same";
import type { StudyKind, StudyLayout } from "../../model/study";
import { listed } from "../../phrases";
import { planOf } from "../../plan/plan";
import { type Edit, type EditContext } from "../rule";
import { writeTerms } from "../../formula/terms";
import { layoutFor, NO_STUDY, withStudy } from "./choose";
import { STUDIES, studyOf, termsOf } from "./studies";

const meanOf = (model: Model) => ({ ...termsOf(model), random: undefined, absorbed: undefined });

/** The choices that say how a model's rows relate, each in a few words. */
function choicesOf(model: Model, { catalogue }: EditContext): string[] {
  const parts = planOf(model, catalogue).parts.filter(
    ({ field, long }) => field !== "weights" && (field === "method" ? model.method : long),
  );
  return [...parts.map(({ name }) => name), ...(model.logOf ? [`the ${model.logOf}s`] : [])];
}

/** A model that an answer replaced, and the model that took its place. */
interface Departure {
  readonly left: Model;
  readonly made: Model;
}

/** The model that was left, with what the user has since changed outside the study, such as a regressor or the filter. */
function restored({ left, made }: Departure, now: Model): Model {
  const fields = Object.keys({ ...left, ...made, ...now }) as (keyof Model)[];
  const changed = fields.filter((field) => !(field in NO_STUDY) && !isSame(now[field], made[field]));
  const since: ModelPatch = Object.fromEntries(changed.map((field) => [field, now[field] ?? null]));
  const { random, absorbed } = termsOf(left);
  const formula = isSame(meanOf(made), meanOf(now)) ? left.formula : writeTerms({ ...meanOf(now), random, absorbed });
  return patched(left, { ...since, formula });
}

/** The answers that have been given in one panel, or in one run of the palette's questions. */
export class StudyAnswers {
  private readonly departures = new Map<StudyKind, Departure>();

  /** What the study starts from: the columns that it had when it was left, or else those that the model suggests. */
  layoutFor(kind: StudyKind, model: Model, context: EditContext): StudyLayout {
    const departure = kind === studyOf(model, context) ? undefined : this.departures.get(kind);
    return layoutFor(kind, departure ? restored(departure, model) : model, context);
  }

  /** An answer that the model gives already leaves it as it is, with whatever was changed since its starting point. */
  answer(model: Model, kind: StudyKind, layout: StudyLayout, context: EditContext): Edit {
    const current = studyOf(model, context);
    const isAsBefore = isSame(layout, this.layoutFor(kind, model, context));
    if (isAsBefore && kind === current) return { model, notes: [] };
    const departure = isAsBefore ? this.departures.get(kind) : undefined;
    const made = departure ? { model: restored(departure, model), notes: [] } : withStudy(model, kind, layout, context);
    if (kind !== current) this.departures.set(current, { left: model, made: made.model });
    const kept = choicesOf(made.model, context);
    const removed = choicesOf(model, context).filter((choice) => !kept.includes(choice));
    const wayBack = kind === current ? "" : ` Choosing “${STUDIES[current].label}” again restores that.`;
    const shown = studyOf(made.model, context);
    const notes = [
      ...(removed.length > 0 ? [`This removes ${listed(removed, 8)}.${wayBack}`] : []),
      ...made.notes,
      ...(shown === kind ? [] : [`With the formula as it is, that is the same as “${STUDIES[shown].label}”.`]),
    ];
    return { model: made.model, notes };
  }
}
