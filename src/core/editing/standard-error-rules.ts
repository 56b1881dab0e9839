// How the standard errors follow the error model.
import { isClustered, takesSeveral } from "../model/description";
import { type ErrorModel } from "../model/model";
import { planOf } from "../plan/plan";
import type { Rule } from "./rule";

/** Clusters are the groups unless a column is named, so when the Group goes they keep its column. */
const clustersStay: Rule = {
  after: ["group"],
  follow({ catalogue, before, model }) {
    if (model.group !== undefined) return;
    const keeping = <Errors extends ErrorModel>(errors: Errors): Errors =>
      isClustered(planOf(errors, catalogue).standardErrors) && errors.standardErrors?.cluster === undefined
        ? { ...errors, standardErrors: { ...errors.standardErrors, cluster: before.group } }
        : errors;
    return { patch: { standardErrors: keeping(model).standardErrors, compare: model.compare?.map(keeping) } };
  },
};

/** Another kind of standard errors keeps the fields that it shares with the last, such as the clusters. */
const fieldsCarryOver: Rule = {
  after: ["standardErrors"],
  follow({ catalogue, table, before, model }) {
    const chosen = planOf(model, catalogue).standardErrors;
    if (!chosen || !model.standardErrors || chosen.type === before.standardErrors?.type) return;
    const shared = chosen.fields.flatMap((field) => {
      const last = before.standardErrors?.[field.name];
      // Of two columns of clusters, a kind that takes one keeps the first.
      return last === undefined ? [] : [[field.name, takesSeveral(field) ? last : [last].flat()[0]] as const];
    });
    const cluster = isClustered(chosen) && model.group === undefined ? table?.proposed.group : undefined;
    const proposed = cluster !== undefined && { cluster };
    return { patch: { standardErrors: { ...proposed, ...Object.fromEntries(shared), ...model.standardErrors } } };
  },
};

export const STANDARD_ERROR_RULES = [clustersStay, fieldsCarryOver];
