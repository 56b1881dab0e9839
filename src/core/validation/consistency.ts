// Whether the parts of a well-formed model go together, and are within their limits.
import { CATALOGUE, planFor } from "../catalogue";
import { LIMITS } from "../limits";
import type { ErrorModel, Model } from "../model/model";
import { counted, quoted, whole } from "../phrases";
import { chosenIn, inRival, missingFrom, missingInstruments } from "../plan/missing";
import { refusalOf } from "../plan/settle";
import { errorOf, type Problem } from "../problems";

function excessIn(errors: ErrorModel): Problem | undefined {
  for (const { part: field, spec, description } of chosenIn(errors, CATALOGUE))
    for (const entry of description.fields) {
      const value = spec[entry.name];
      if (entry.kind === "category-columns" && Array.isArray(value) && value.length > entry.most) {
        const message = `${description.label} takes at most ${counted(entry.most, "column")} as ${quoted(entry.name)}, and has ${value.length}. Only CR0 and CR1 take two.`;
        return { code: "bad-model", message, field };
      }
      if (entry.kind === "count" && Number(value) > entry.most) {
        const message = `${entry.label} is ${Number(value)}, and the limit is ${entry.most}.${field === "correlation" ? " For a season, add its terms to the formula; for a long memory, use Newey-West standard errors." : ""}`;
        return { code: "too-large", message, field };
      }
    }
  return undefined;
}

function tooManyDraws({ simulate }: Model): Problem | undefined {
  const message = `At most ${whole(LIMITS.draws)} draws can be simulated. 10,000 already give a rejection rate to within 0.01.`;
  return simulate && simulate.draws > LIMITS.draws ? { code: "too-large", message, field: "simulate" } : undefined;
}

export function checkConsistency(model: Model): void {
  const plan = planFor(model);
  const faultIn = (errors: ErrorModel) => missingFrom(errors, model, CATALOGUE) ?? excessIn(errors);
  const ofRivals = (model.compare ?? []).flatMap((rival, place) => {
    const fault = faultIn(rival);
    return fault ? [inRival(model, place, fault)] : [];
  });
  const fault = refusalOf(plan) ?? faultIn(model) ?? missingInstruments(model) ?? ofRivals.at(0) ?? tooManyDraws(model);
  if (fault) throw errorOf(fault);
}
