import { estimateMeans } from "../core/analyse";
import type { Analysis } from "../core/analysis/analysis";
import { couldBeLogged } from "../core/analysis/predict";
import type { Design } from "../core/design/design";
import { suggestedRequest } from "../core/editing/means";
import { exposuresOf, meansColumns } from "../core/effects/axes";
import type { MeansRequest } from "../core/model/means";
import type { Progress } from "../core/progress";
import type { Effects } from "./queries";

/** A family's effects start as risks, and as rates for one unit of exposure. Absorbed effects leave only their ratios. */
function startFor(design: Design): MeansRequest {
  if (!design.outcome || design.layout.absorbed()) return {};
  const exposures = exposuresOf(design).map((name) => [name, [1]] as const);
  return { over: "rows", ...(exposures.length > 0 && { at: Object.fromEntries(exposures) }) };
}

export function effectsOf(analysis: Analysis, progress: Progress): Effects {
  const { model, design, result } = analysis;
  const columns = meansColumns(design);
  const start = startFor(design);
  const requests = model.means?.length ? model.means : [suggestedRequest(columns, start) ?? start];
  const answers = estimateMeans({ ...analysis, model: { ...model, means: requests } }, progress);
  return { columns, start, requests, couldBeLogged: couldBeLogged(analysis), result: { ...result, ...answers } };
}
