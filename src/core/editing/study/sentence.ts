// One sentence for what any model supposes of its rows.
import { isOrdinary } from "../../formula/error-model";
import {
  FITTED,
  isSampled,
  type Model,
  type StandardErrorsSpec,
  type StructureSpec,
  varianceFunctions,
} from "../../model/model";
import type { StudyKind } from "../../model/study";
import { listed } from "../../phrases";
import { descriptionsOf, isClustered } from "../offers";
import { groupingInWords, randomEffectsOf } from "../random-terms";
import type { EditContext } from "../rule";
import { NO_TERMS, readTerms, type Terms } from "../terms";
import { STUDIES, studyOf } from "./studies";

/** A label within a sentence: "Unstructured" loses its capital, and "AR(1)" and a person's name keep theirs. */
const inSentence = (label: string) =>
  /^(Toeplitz|Satterthwaite|Conley)|^\w+-[A-Z]|^[A-Z]{2}/.test(label) ? label : label[0].toLowerCase() + label.slice(1);

function randomInWords(terms: Terms): string[] {
  return randomEffectsOf(terms).map(({ columns, intercept, slopes }) => {
    const own = [...(intercept ? ["level"] : []), ...(slopes.length > 0 ? [`slope of ${listed(slopes)}`] : [])];
    return `a random ${own.join(" and ")} for each ${groupingInWords(columns)}`;
  });
}

function varianceInWords({ type, on }: StructureSpec, { time }: Model, kind: StudyKind): string {
  if (type === "by-group")
    return `a variance for each ${kind === "visits" && on === time ? "visit" : String(on ?? "level")}`;
  const columns = [on ?? []].flat().map((column) => (column === FITTED ? "the fitted values" : String(column)));
  return `a variance that changes with ${listed(columns)}`;
}

function correlationInWords(model: Model, context: EditContext): string[] {
  const { catalogue } = context;
  const description = descriptionsOf(catalogue, model).correlation;
  if (!description)
    return studyOf(model, context) === "series" && !descriptionsOf(catalogue, model).standardErrors?.isRobust
      ? ["changes that are taken as independent"]
      : [];
  if (description.needs.includes("coordinates")) return ["correlation that fades with distance"];
  if (description.needs.includes("label"))
    return ["correlation by shared ancestry", ...(model.correlation?.nugget ? ["variation within species"] : [])];
  if (model.correlation?.file !== undefined) return [];
  return [`${inSentence(description.label).replace("(p, q)", "")} correlation`];
}

function standardErrorsInWords(standardErrors: StandardErrorsSpec, model: Model, { catalogue }: EditContext): string {
  const description = descriptionsOf(catalogue, { standardErrors }).standardErrors;
  const name = `${inSentence(description?.label ?? standardErrors.type)} standard errors`;
  const clusters = [standardErrors.cluster ?? model.group ?? []].flat().map(String);
  return isClustered(description) && clusters.length > 0 ? `${name} clustered by ${listed(clusters)}` : name;
}

/** The name that the field knows the whole model by, where it has one. */
function customaryName(model: Model, terms: Terms): string | undefined {
  const { correlation, time, knownVariance, instruments } = model;
  const hasVisitVariances = varianceFunctions(model).some(({ type, on }) => type === "by-group" && on === time);
  if (correlation?.type === "unstructured" && hasVisitVariances && !terms.random) return "MMRM";
  if (knownVariance) return "random effects";
  if (instruments) return "two-stage least squares";
  return isOrdinary(model) && !terms.absorbed && !isSampled(model) ? "OLS" : undefined;
}

/** The default standard errors depend on the rows, so they are told only where a fit has given them. */
export function studyInWords(model: Model, context: EditContext, standardErrors = model.standardErrors): string {
  const kind = studyOf(model, context);
  const terms = readTerms(model.formula, []) ?? NO_TERMS;
  const parts = [
    ...(terms.absorbed ? [`fixed effects of ${listed(terms.absorbed)}`] : []),
    ...(model.knownVariance ? ["a spread between them"] : []),
    ...randomInWords(terms),
    ...correlationInWords(model, context),
    ...varianceFunctions(model).map((spec) => varianceInWords(spec, model, kind)),
    ...(model.weights ? [`weights from ${model.weights.column}`] : []),
  ];
  const all = standardErrors ? [...parts, standardErrorsInWords(standardErrors, model, context)] : parts;
  const name = customaryName(model, terms);
  const list = all.length > 1 ? `${all.slice(0, -1).join(", ")}, and ${all.at(-1)}` : all.at(0);
  return `${STUDIES[kind].opening(model)}${list ? `, with ${list}` : ""}${name ? ` (${name})` : ""}.`;
}
