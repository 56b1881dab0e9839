import { estimateMeans } from "../core/analyse";
import type { Analysis } from "../core/analysis/analysis";
import { couldBeLogged } from "../core/analysis/predict";
import { suggestedRequest } from "../core/editing/means";
import { meansColumns } from "../core/effects/axes";
import type { Progress } from "../core/progress";
import type { Effects } from "./queries";

export function effectsOf(analysis: Analysis, progress: Progress): Effects {
  const { model, design, result } = analysis;
  const columns = meansColumns(design);
  const requests = model.means?.length ? model.means : [suggestedRequest(columns) ?? {}];
  const answers = estimateMeans({ ...analysis, model: { ...model, means: requests } }, progress);
  return { columns, requests, couldBeLogged: couldBeLogged(analysis), result: { ...result, ...answers } };
}
