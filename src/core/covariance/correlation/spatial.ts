import type { Layout } from "../../design/layout";
import type { StructureSpec } from "../../model/model";
import { evenly } from "../../numeric/vectors";
import { AitkenError } from "../../problems";
import type { InR, RContext } from "../in-r";
import { NO_CORRELATION, type Parameter, positiveScale } from "../parameter";
import type { CorrelationStructure } from "../structure";
import { byNeighbours, impliedInR, neighbourCount, NEIGHBOURS, type SpatialFactors } from "./by-neighbours";
import { costOfFullMatrices, observedSizes } from "./dense";
import { Distances, type Spacing } from "./distances";
import { DISTANCE, distancesInR, type Space, spaceOf } from "./metric";
import { NUGGET, nuggetParameter } from "./nugget";
import { isSeparable, SEPARABLE, separable, separableInR } from "./separable";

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

const UNCORRELATED = "the errors show no correlation in space, so independent errors fit as well";

function parametersOf(
  spec: StructureSpec,
  kernel: Kernel,
  { least, usual, most, hasPairs }: Spacing,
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

  const range: Parameter = {
    name: "range",
    about: `range sets how far the correlation reaches, in ${spec.distance === "great-circle" ? "kilometres" : "the coordinates' units"}.`,
    ...positiveScale(least / 1000, 1e4 * most, isCheap ? [...short, ...ranges, far + 1.5, far + 3] : ranges),
    boundaries: [
      { meaning: UNCORRELATED, instead: NO_CORRELATION, isArbitrary: true },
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
  const nugget = nuggetParameter(spec, isCheap ? [0.02, 0.15, 0.4, 0.7, 0.92] : [0.1, 0.5], UNCORRELATED);
  return spec.nugget ? [range, nugget] : [range];
}

function exactly(kernel: Kernel, layout: Layout, space: Space): SpatialFactors {
  const distances = new Distances(layout, space.between);
  return {
    spacing: distances.spacing,
    denseCost: costOfFullMatrices(observedSizes(layout)),
    factor: ([range, nugget = 0]) => distances.factor(kernel.at, range, 1 - nugget),
    approximate:
      distances.isLarge && !kernel.isRough
        ? ([range, nugget = 0]) => distances.approximateFactor(kernel.at, range, 1 - nugget)
        : undefined,
  };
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
  if (isSeparable(spec)) {
    const nugget = `p[${axes.length + 1}]`;
    const noise = spec.nugget ? `${nugget} * diag(length(rows)) + (1 - ${nugget}) * ` : "";
    return { nlme: { lacking: "separable kernel" }, definition: noise + separableInR(formula, axes) };
  }
  const isGreatCircle = spec.distance === "great-circle";
  const args = [`c(${r.values.join(", ")})`, r.form(axes.join(" + ")), ...(spec.nugget ? ["nugget = TRUE"] : [])];
  const distances = `u <- ${distancesInR(axes, isGreatCircle)} / p[1]`;
  const exact = `${spec.nugget ? "p[2] * diag(length(rows)) + (1 - p[2]) * " : ""}${formula}`;
  const count = neighbourCount(spec, r.layout);
  if (count !== undefined) {
    const coordinates = `cbind(${axes.map((axis) => `data$${axis}[rows]`).join(", ")})`;
    const definition = `${distances}\nexact <- ${exact}\n${impliedInR(count, coordinates, isGreatCircle)}`;
    return { nlme: { lacking: "Vecchia approximation" }, definition };
  }
  const lacking = isGreatCircle
    ? "great-circle distance"
    : new Distances(r.layout, spaceOf(spec, r.layout).between).spacing.twins && "way to take two rows at one place";
  return {
    nlme: lacking || !make ? { lacking: lacking || "Matern kernel" } : { make, args },
    definition: `${distances}\n${exact}`,
  };
}

export const spatial: CorrelationStructure = {
  type: "spatial",
  label: "Spatial",
  inWords: "correlation that fades with distance",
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
    { ...NUGGET, help: "Allow for noise that not even the nearest places share.", initial: true },
    { ...DISTANCE, choices: [...DISTANCE.choices, SEPARABLE] },
    NEIGHBOURS,
  ],
  needs: ["coordinates"],
  uses: ["group"],
  holdsIndependence: "at an edge",
  unordered: true,
  name: (spec) =>
    `${isSeparable(spec) ? "separable" : "spatial"} ${KERNELS[String(spec.kernel)].label.replace(/^[ESR]/, (letter) => letter.toLowerCase())}${spec.nugget ? " with nugget" : ""}`,
  prepare(spec, layout, _files, hasNoise) {
    const kernel = KERNELS[String(spec.kernel)];
    const space = spaceOf(spec, layout);
    const assertApart = ({ twins }: Spacing) => {
      if (!twins || (hasNoise && spec.fixed?.nugget !== 0)) return;
      const { lines, phrase } = layout.linesOf(twins);
      const message = `The rows on ${phrase} are at the same place, so without a nugget their errors would have to be identical. Add a nugget, or average them.`;
      const remedies = [{ label: "Add a nugget", patch: { correlation: { ...spec, nugget: true, fixed: undefined } } }];
      throw new AitkenError("duplicate-location", message, { field: "coordinates", lines, remedies });
    };
    if (isSeparable(spec)) {
      const { parameters, ...product } = separable(spec, kernel.at, layout);
      assertApart(new Distances(layout, space.between).spacing);
      const nugget = spec.nugget ? [nuggetParameter(spec, [0.1, 0.5], UNCORRELATED)] : [];
      return { ...product, hasManyPeaks: kernel.isRough, parameters: [...parameters, ...nugget] };
    }
    const count = neighbourCount(spec, layout);
    const { spacing, ...factors } =
      count === undefined ? exactly(kernel, layout, space) : byNeighbours(spec, kernel.at, layout, space, count);
    assertApart(spacing);
    return {
      ...factors,
      hasManyPeaks: kernel.isRough && spec.fixed?.range === undefined,
      parameters: parametersOf(spec, kernel, spacing, (factors.denseCost ?? 0) < 1.5e7),
      entries:
        ([range, nugget = 0]) =>
        (row, other) =>
          row === other ? 1 : (1 - nugget) * kernel.at(space.between(row, other) / range),
    };
  },
  inR,
};
