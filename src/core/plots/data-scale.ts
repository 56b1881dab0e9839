// How the rows stand beside a fitted line: as they are for a measurement, and on the response's scale for a family.
import type { Analysis } from "../analysis/analysis";
import { isBinary, responseInWords } from "../design/outcome";
import { addScaled } from "../numeric/vectors";
import { binnedShares } from "./binned";
import type { Layer } from "./picture";
import { extent } from "./reduce";
import { labelOf } from "./regressors";
import { raw } from "./residuals";
import { jittered, originsOf, scatter } from "./scatter";
import type { Slice } from "./slice";

export interface DataScale {
  readonly label: string;
  /** From x'β to the scale that is drawn. */
  readonly inverse: (value: number) => number;
  /** `own` keeps the rows of one chart, and makes the others NaN. */
  rows(own: (values: Float64Array) => Float64Array): { layers: Layer[]; notes: readonly string[]; extent: number[] };
}

const HELD = "The other regressors are held at their means";

function scattered({ design }: Analysis, { along }: Slice, response: Float64Array, note?: string): DataScale["rows"] {
  const positions = along instanceof Float64Array ? along : jittered(along.codes);
  return (own) => {
    const { layers, notes } = scatter(own(positions), own(response), originsOf(design.layout));
    return { layers, notes: [...(note ? [note] : []), ...notes], extent: extent(response) };
  };
}

export function dataScaleOf(analysis: Analysis, slice: Slice): DataScale {
  const { design, fit } = analysis;
  const { outcome, working, offset, random } = design;
  const name = labelOf(design.response);
  if (!outcome || !working) {
    const { isAdjusted } = slice;
    const response = isAdjusted ? addScaled(slice.heights(fit.coefficients), 1, raw(analysis).values) : design.y;
    const note = isAdjusted ? `${HELD}, and each row is drawn at the fit plus its residual.` : undefined;
    const label = `${name}${offset ? " less the offset" : ""}${isAdjusted ? ", adjusted" : ""}`;
    return { label, inverse: (value) => value, rows: scattered(analysis, slice, response, note) };
  }
  const { link, family, y } = outcome;
  const heights = slice.heights(fit.coefficients);
  const causes = [slice.isAdjusted && HELD, random.length > 0 && "The random effects are set to 0"].filter(Boolean);
  const note = causes.length > 0 ? `${causes.join(". ")}, and the rows are adjusted to that.` : undefined;
  const subject = responseInWords(design.response, outcome);
  const label = family.isOfTrials ? `Probability of ${subject}` : `${name}${offset ? " per unit of exposure" : ""}`;
  if (!isBinary(outcome)) {
    const response = y.map((value, i) => link.mean(link.predictor(value) + heights[i] - working.predictor[i]));
    return { label, inverse: link.mean, rows: scattered(analysis, slice, response, note) };
  }
  const { along } = slice;
  const isNumber = along instanceof Float64Array;
  const x = isNumber ? along : Float64Array.from(along.codes);
  return {
    label,
    inverse: link.mean,
    rows(own) {
      const points = binnedShares(analysis, [outcome, working], own(x), heights, !isNumber);
      return { layers: [points], notes: note ? [note] : [], extent: extent([0, ...points.y]) };
    },
  };
}
