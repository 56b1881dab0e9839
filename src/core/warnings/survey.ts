// A weighted fit of a table that has a survey's columns, and that does not use them.
import type { Table } from "../table/table";
import { isSampled } from "../model/model";
import { listed, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { StandardErrors } from "../standard-errors/standard-errors";

const [STRATA_NAME, SAMPLING_UNIT_NAME] = [/strat(a|um)?$|stra$|ststr$/i, /psu(id|\d*)$|(^|_)psu_/i];

export function surveyColumns({ names }: Table): { strata?: string; cluster?: string } {
  const [strata, cluster] = [STRATA_NAME, SAMPLING_UNIT_NAME].map((pattern) =>
    names.find((name) => pattern.test(name)),
  );
  return { ...(strata !== undefined && { strata }), ...(cluster !== undefined && { cluster }) };
}

export function unusedSurvey({ fit: { design }, kind, estimator }: StandardErrors): Problem[] {
  const { weights } = design.model;
  const columns = surveyColumns(design.layout.frame.table);
  // Strata alone may be a trial's, and leaving them out errs on the safe side.
  if (!weights || columns.cluster === undefined || kind.isOfDesign || estimator.clusters !== undefined) return [];
  const kinds = isSampled({ weights }) ? "" : `, and ${quoted(weights.column)} is not taken for sampling weights`;
  const message = `The table looks like a survey, with ${listed(Object.values(columns).map(quoted))}. These standard errors leave its design out${kinds}, so they are likely too small.`;
  const patch = { weights: { ...weights, as: "probability" as const }, standardErrors: { type: "survey", ...columns } };
  return [
    { code: "unmodelled", message, field: "standardErrors", remedies: [{ label: "Use the survey design", patch }] },
  ];
}
