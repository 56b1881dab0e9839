// What a half-made model still needs, as the next thing to choose.
import type { Catalogue, LayoutField } from "../model/description";
import type { ErrorModel, Model } from "../model/model";
import { quoted } from "../phrases";
import type { Problem } from "../problems";
import { descriptionsOf, specsOf } from "./offers";
import { lacksResponse, readTerms } from "./terms";

const LAYOUT: Record<LayoutField, string> = {
  time: "a Time column",
  group: "a Group: the column of subjects, firms or sites",
  coordinates: "Coordinates: the columns that say where each row is",
  label: "Row names: the column that names each row",
};

const choose = (field: string, message: string): Problem => ({ code: "bad-model", field, message });

function missingFromErrors(catalogue: Catalogue, errors: ErrorModel, model: Model): Problem | undefined {
  const lacks = (need: LayoutField) =>
    need === "coordinates" ? !model.coordinates?.length : model[need] === undefined;
  const parts = ["variance", "correlation", "standardErrors"] as const;
  const chosen = parts.flatMap((part) => specsOf(errors, part).map((values) => ({ part, values })));
  for (const { part, values } of chosen) {
    const description = descriptionsOf(catalogue, { [part]: values })[part];
    if (!description) continue;
    const need = description.needs.find(lacks);
    if (need) return choose(need, `For ${description.label}, choose ${LAYOUT[need]}.`);
    const field = description.fields.find(({ name, optional }) => !optional && String(values[name] ?? "") === "");
    if (field) return choose(part, `For ${description.label}, choose ${quoted(field.label)}. ${field.help}`);
    const open = description.fields.find(({ name, defaultsTo }) => defaultsTo && lacks(defaultsTo) && !values[name]);
    if (open?.defaultsTo)
      return choose(part, `For ${description.label}, choose ${quoted(open.label)}, or ${LAYOUT[open.defaultsTo]}.`);
  }
  return undefined;
}

/** The next choice that the model needs before it can be fitted, if there is one. */
export function whatIsMissing(catalogue: Catalogue, model: Model): Problem | undefined {
  if (lacksResponse(model.formula)) return choose("formula", "Choose a Response.");
  const terms = readTerms(model.formula, []);
  if (terms?.absorbed && terms.terms.length === 0) return choose("formula", "Now tick a Regressor.");
  const own = missingFromErrors(catalogue, model, model);
  if (own) return own;
  if (model.instruments?.endogenous.length === 0)
    return choose("instruments", 'Choose the "Endogenous" regressors, or remove the instruments.');
  if (model.instruments?.using.length === 0)
    return choose("instruments", 'Now choose the "Instruments", at least one for each endogenous regressor.');
  for (const rival of model.compare ?? []) {
    const missing = missingFromErrors(catalogue, rival, model);
    if (!missing) continue;
    const compare = model.compare?.filter((other) => other !== rival);
    return {
      ...missing,
      message: `The rival ${quoted(rival.name)} is incomplete. ${missing.message}`,
      remedies: [{ label: "Remove it from the comparison", patch: { compare } }],
    };
  }
  return undefined;
}
