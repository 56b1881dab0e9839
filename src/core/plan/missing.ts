// What a half-made model still needs, as the next thing to choose.
import { lacksResponse, readTerms } from "../formula/terms";
import type { Catalogue, Description, LayoutField } from "../model/description";
import { type ErrorModel, type Model, type StructureSpec, varianceFunctions } from "../model/model";
import { quoted } from "../phrases";
import type { Problem } from "../problems";
import { planOf } from "./plan";

const LAYOUT: Record<LayoutField, string> = {
  time: "a Time column",
  group: "a Group: the column of subjects, firms or sites",
  coordinates: "the Coordinates: the columns that say where each row is",
  label: "the Label: the column that names each row",
};

const choose = (field: string, message: string): Problem => ({ code: "bad-model", field, message });

/** Each structure and kind of standard error that a model or a rival names, with its entry. */
export function chosenIn(errors: ErrorModel, catalogue: Catalogue) {
  const { variances, correlation, standardErrors } = planOf(errors, catalogue);
  const entry = (part: string, spec?: StructureSpec, description?: Description) =>
    spec && description ? [{ part, spec, description }] : [];
  return [
    ...entry("standardErrors", errors.standardErrors, standardErrors),
    ...varianceFunctions(errors).flatMap((spec, place) => entry("variance", spec, variances[place])),
    ...entry("correlation", errors.correlation, correlation),
  ];
}

/** `errors` are the model's own, or a rival's. */
export function missingFrom(errors: ErrorModel, model: Model, catalogue: Catalogue): Problem | undefined {
  const lacks = (need: LayoutField) => [model[need] ?? []].flat().length === 0;
  for (const { part, spec, description } of chosenIn(errors, catalogue)) {
    const start = `For ${description.label}, choose`;
    const need = description.needs.find(lacks);
    if (need) return choose(need, `${start} ${LAYOUT[need]} (${quoted(need)}).`);
    for (const { name, label, help, optional, defaultsTo } of description.fields) {
      if (String(spec[name] ?? "") !== "") continue;
      if (!optional) return choose(part, `${start} ${quoted(label)} (${quoted(name)}). ${help}`);
      if (defaultsTo && lacks(defaultsTo))
        return choose(part, `${start} ${LAYOUT[defaultsTo]}; or else a ${label} (${quoted(name)}).`);
    }
  }
  return undefined;
}

export function missingInstruments({ instruments }: Model): Problem | undefined {
  if (instruments?.endogenous.length === 0)
    return choose("instruments", 'Choose the "Endogenous" regressors, or remove the instruments.');
  if (instruments?.using.length === 0)
    return choose("instruments", 'Now choose the "Instruments", at least one for each endogenous regressor.');
  return undefined;
}

/** A fault of one rival, as the model's. */
export function inRival({ compare = [] }: Model, place: number, { code, message }: Problem): Problem {
  return {
    code,
    message: `In the comparison, ${quoted(compare[place].name)}: ${message}`,
    field: "compare",
    remedies: [{ label: "Remove it from the comparison", patch: { compare: compare.toSpliced(place, 1) } }],
  };
}

/** The next choice that the model needs before it can be fitted, if there is one. */
export function whatIsMissing(catalogue: Catalogue, model: Model): Problem | undefined {
  if (lacksResponse(model.formula)) return choose("formula", "Choose a Response.");
  const terms = readTerms(model.formula, []);
  if (terms?.absorbed && terms.terms.length === 0) return choose("formula", "Now tick a Regressor.");
  const ofRivals = (model.compare ?? []).flatMap((rival, place) => {
    const missing = missingFrom(rival, model, catalogue);
    return missing ? [inRival(model, place, missing)] : [];
  });
  return missingFrom(model, model, catalogue) ?? missingInstruments(model) ?? ofRivals.at(0);
}
