// One sentence for what any model supposes of its rows.
import type { ResponseKind } from "../../model/family";
import { type Model, timeLabel } from "../../model/model";
import { quoted } from "../../phrases";
import { hasVarianceByTime, type Plan, planOf } from "../../plan/plan";
import { estimatorOf, ownNameOf } from "../../plan/words";
import { responseColumn, withFamilyOfLabels } from "../family-rules";
import type { EditContext } from "../rule";
import { STUDIES, studyOf } from "./studies";

/** The name that the field knows the whole model by, where it has one. */
function customaryName(plan: Plan): string | undefined {
  const { model, correlation } = plan;
  if (correlation?.isUnstructured && hasVarianceByTime(plan) && !plan.has("random terms")) return "MMRM";
  if (model.knownVariance) return "random effects";
  return (
    ownNameOf(plan)?.long ?? (plan.isOrdinary && !plan.has("absorbed effects") ? estimatorOf(plan).short : undefined)
  );
}

const HOLDING: Partial<Record<ResponseKind, string>> = {
  "zeros and ones": "is 0 or 1",
  "small counts": "is a count",
};

/** Where the response is no measurement, or looks like none. */
function responseInWords(model: Model, { family }: Plan, { table }: EditContext): string {
  const { name, holds, labels } = responseColumn(model, table) ?? {};
  const what = labels ? `is ${labels.map(quoted).join(" or ")}` : holds && HOLDING[holds];
  if (!what) return "";
  return family ? ` ${name} ${what}.` : ` ${name} ${what}, and is taken as a measurement.`;
}

/** The default standard errors depend on the rows, so they are told only where a fit has given them. */
export function studyInWords(model: Model, context: EditContext, standardErrors = model.standardErrors): string {
  const kind = studyOf(model, context);
  const plan = planOf({ ...withFamilyOfLabels(model, context), standardErrors }, context.catalogue);
  const isOfChanges = kind === "series" && !plan.correlation && !plan.standardErrors?.isRobust;
  const byTime = `a variance for each ${timeLabel(model)}`;
  const all = [
    ...(isOfChanges ? ["changes that are taken as independent"] : []),
    ...plan.parts.flatMap(({ long = [] }) => long),
  ].map((words) => (kind === "visits" && words === byTime ? "a variance for each visit" : words));
  const name = customaryName(plan);
  const list = all.length > 1 ? `${all.slice(0, -1).join(", ")}, and ${all.at(-1)}` : all.at(0);
  return `${STUDIES[kind].opening(model)}${list ? `, with ${list}` : ""}${name ? ` (${name})` : ""}.${responseInWords(model, plan, context)}`;
}
