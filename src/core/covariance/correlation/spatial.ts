import type { StructureSpec } from "../../model/model";
import { evenly } from "../../numeric/vectors";
import { AitkenError } from "../../problems";
import type { InR, RContext } from "../in-r";
import { NO_CORRELATION, type Parameter, positiveScale } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { denseCost } from "./dense";
import { Distances } from "./distances";
import { DISTANCE, distancesInR, metricOf } from "./metric";
import { nuggetParameter } from "./nugget";

interface Kernel {
  readonly label: string;
  readonly help: string;
  readonly at: (u: number) => number;
  /** Its likelihood has a kink at every distance, and so many local maxima. */
  readonly isRough?: boolean;
}

const KERNELS: Readonly<Record<string, Kernel>> = {
  exponential: { label: "Exponential", help: "A rough surface; the usual first choice.", at: (u) => Math.exp(-u) },
  gaussian: { label: "Gaussian", help: "A very smooth surface; needs a nugget.", at: (u) => Math.exp(-u * u) },
  spherical: {
    label: "Spherical",
    help: "No correlation at all beyond the range.",
    at: (u) => (u < 1 ? 1 - 1.5 * u + 0.5 * u * u * u : 0),
    isRough: true,
  },
  rational: { label: "Rational quadratic", help: "Smooth, with a long tail.", at: (u) => 1 / (1 + u * u) },
  matern32: { label: "Matérn 3/2", help: "Between exponential and Gaussian.", at: (u) => (1 + u) * Math.exp(-u) },
  matern52: { label: "Matérn 5/2", help: "Smoother than Matérn 3/2.", at: (u) => (1 + u + (u * u) / 3) * Math.exp(-u) },
};

function parametersOf(
  spec: StructureSpec,
  kernel: Kernel,
  { least, usual, most, hasPairs }: Distances,
  isCheap: boolean,
): Parameter[] {
  const [near, far] = [Math.log(usual / (kernel.isRough && isCheap ? 3 : kernel.isRough ? 1 : 2)), Math.log(most)];
  const ranges = evenly(
    near,
    kernel.isRough ? far + 0.5 : far,
    kernel.isRough ? (isCheap ? 80 : 24) : isCheap ? 14 : 5,
  );
  // One close pair can make a maximum of its own at a very short range.
  const short = Math.log(least) < near ? evenly(Math.log(least), near, 4).slice(0, -1) : [];
  const none = {
    meaning: "the errors show no correlation in space, so independent errors fit as well",
    instead: NO_CORRELATION,
  };
  const range: Parameter = {
    name: "range",
    ...positiveScale(least / 1000, 1e4 * most, isCheap ? [...short, ...ranges, far + 1.5, far + 3] : ranges),
    boundaries: [
      { ...none, isArbitrary: true },
      {
        meaning:
          "the errors keep drifting apart across the whole area and never level off. Add the coordinates to the formula as a trend, or use ML",
        isArbitrary: true,
      },
    ],
    undetermined: hasPairs
      ? undefined
      : "no two rows of a group are at different places. Check the coordinates and the Group",
  };
  const nugget = nuggetParameter(spec, isCheap ? [0.02, 0.15, 0.4, 0.7, 0.92] : [0.1, 0.5], none.meaning);
  return spec.nugget ? [range, nugget] : [range];
}

/** Per kernel, its formula in R and nlme's name for it. */
const KERNELS_IN_R: Readonly<Record<string, readonly [formula: string, nlme?: string]>> = {
  exponential: ["exp(-u)", "corExp"],
  gaussian: ["exp(-u^2)", "corGaus"],
  spherical: ["ifelse(u < 1, 1 - 1.5 * u + 0.5 * u^3, 0)", "corSpher"],
  rational: ["1 / (1 + u^2)", "corRatio"],
  matern32: ["(1 + u) * exp(-u)"],
  matern52: ["(1 + u + u^2 / 3) * exp(-u)"],
};

function inR(spec: StructureSpec, r: RContext): InR {
  const [formula, make] = KERNELS_IN_R[String(spec.kernel)];
  const axes = (r.layout.frame.model.coordinates ?? []).map((axis) => r.number(axis));
  const isGreatCircle = spec.distance === "great-circle";
  const args = [`c(${r.values.join(", ")})`, r.form(axes.join(" + ")), ...(spec.nugget ? ["nugget = TRUE"] : [])];
  const lacking = isGreatCircle
    ? "great-circle distance"
    : new Distances(r.layout, metricOf(spec, r.layout)).twins && "way to take two rows at one place";
  return {
    nlme: lacking || !make ? { lacking: lacking || "Matern kernel" } : { make, args },
    definition: `u <- ${distancesInR(axes, isGreatCircle)} / p[1]
${spec.nugget ? "p[2] * diag(length(rows)) + (1 - p[2]) * " : ""}${formula}`,
  };
}

export const spatial: CorrelationStructure = {
  type: "spatial",
  label: "Spatial",
  help: "Places, where the correlation fades with the distance between two rows.",
  fields: [
    {
      name: "kernel",
      kind: "choice",
      label: "Kernel",
      help: "How the correlation fades with distance.",
      choices: Object.entries(KERNELS).map(([value, { label, help }]) => ({ value, label, help })),
      initial: "exponential",
    },
    {
      name: "nugget",
      kind: "switch",
      label: "Nugget",
      help: "Allow for noise that not even the nearest places share.",
      optional: true,
      initial: true,
    },
    DISTANCE,
  ],
  needs: ["coordinates"],
  uses: ["group"],
  unordered: true,
  name: ({ kernel, nugget }) =>
    `spatial ${KERNELS[String(kernel)].label.replace(/^[ESR]/, (letter) => letter.toLowerCase())}${nugget ? " with nugget" : ""}`,
  prepare(spec, layout, _files, hasNoise) {
    const cost = denseCost(
      layout,
      "A spatial correlation",
      "Choose a Group of separate regions, filter the rows, or use standard errors clustered by region.",
    );
    const kernel = KERNELS[String(spec.kernel)];
    const metric = metricOf(spec, layout);
    const distances = new Distances(layout, metric);
    if (distances.twins && (!hasNoise || spec.fixed?.nugget === 0)) {
      const { lines, phrase } = layout.linesOf(distances.twins);
      const message = `The rows on ${phrase} are at the same place, so without a nugget their errors would have to be identical. Add a nugget, or average them.`;
      const remedies = [{ label: "Add a nugget", patch: { correlation: { ...spec, nugget: true, fixed: undefined } } }];
      throw new AitkenError("duplicate-location", message, { field: "coordinates", lines, remedies });
    }
    return {
      parameters: parametersOf(spec, kernel, distances, cost < 1.5e7),
      denseCost: cost,
      factor: ([range, nugget = 0]) => distances.factor(kernel.at, range, 1 - nugget),
      approximate:
        distances.isLarge && !kernel.isRough
          ? ([range, nugget = 0]) => distances.approximateFactor(kernel.at, range, 1 - nugget)
          : undefined,
      entries:
        ([range, nugget = 0]) =>
        (row, other) =>
          row === other ? 1 : (1 - nugget) * kernel.at(metric(row, other) / range),
    };
  },
  inR,
};
