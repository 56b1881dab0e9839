import { evenly } from "../../numeric/vectors";
import { symmetricFactor } from "../factor";
import { logistic, logit, MARGIN, type Parameter } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { NO_PAIRS } from "./markov";

/** R has the eigenvalue 1 + (m − 1)·rho along a group's mean and 1 − rho across it; this applies R^(±½). */
function applyRoot(x: Float64Array, groupStarts: Int32Array, rho: number, inverse: boolean): void {
  const root = (eigenvalue: number) => (inverse ? 1 / Math.sqrt(eigenvalue) : Math.sqrt(eigenvalue));
  const across = root(1 - rho);
  for (let group = 0; group + 1 < groupStarts.length; group++) {
    const from = groupStarts[group];
    const to = groupStarts[group + 1];
    let mean = 0;
    for (let i = from; i < to; i++) mean += x[i];
    mean /= to - from;
    const along = mean * root(1 + (to - from - 1) * rho);
    for (let i = from; i < to; i++) x[i] = (x[i] - mean) * across + along;
  }
}

export const exchangeable: CorrelationStructure = {
  type: "exchangeable",
  label: "Exchangeable",
  help: "Any two rows of a group are equally correlated: pupils in a class, or visits in no particular order.",
  fields: [],
  needs: ["group"],
  uses: [],
  holdsIndependence: "inside",
  specialCaseOf: ["toeplitz", "unstructured"],
  unordered: true,
  isExchangeable: true,
  holdsRandomIntercept: true,
  name: () => "exchangeable",
  prepare(_spec, layout) {
    const { groupStarts } = layout;
    const sizes = new Map<number, number>();
    groupStarts
      .subarray(1)
      .forEach((end, group) => sizes.set(end - groupStarts[group], (sizes.get(end - groupStarts[group]) ?? 0) + 1));
    const lowest = -1 / Math.max(1, layout.largestGroup() - 1);
    const toCoordinate = (value: number) => logit((value - lowest) / (1 - lowest));
    const [lower, upper] = [toCoordinate(lowest * (1 - MARGIN)), toCoordinate(1 - MARGIN)];
    const rho: Parameter = {
      name: "rho",
      axis: { lower, upper, grid: [lower, ...evenly(toCoordinate(0) - 5, 5, 11), upper] },
      toValue: (coordinate) => lowest + (1 - lowest) * logistic(coordinate),
      toCoordinate,
      range: { lower: lowest, upper: 1 },
      boundaries: [
        {
          meaning:
            "it is as negative as groups of this size allow, as when each group's errors sum to zero because the group is also in the formula. Remove it from one of the two",
        },
        { meaning: "the errors of a group are all but identical. Fit one row per group instead" },
      ],
      undetermined: layout.largestGroup() === 1 ? NO_PAIRS : undefined,
    };
    return {
      parameters: [rho],
      factor([value]) {
        const logDeterminant = [...sizes].reduce(
          (sum, [size, count]) => sum + count * ((size - 1) * Math.log1p(-value) + Math.log1p((size - 1) * value)),
          0,
        );
        return symmetricFactor(
          logDeterminant,
          (x) => applyRoot(x, groupStarts, value, true),
          (x) => applyRoot(x, groupStarts, value, false),
        );
      },
      entries:
        ([value]) =>
        (row, other) =>
          row === other ? 1 : value,
    };
  },
  inR: (_spec, r) => ({
    nlme: { make: "corCompSymm", args: [...r.values, r.form("1")] },
    mmrm: { type: "cs" },
    definition: "p[1] + (1 - p[1]) * diag(length(rows))",
  }),
};
