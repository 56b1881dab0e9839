// The distance between two places.
import type { Layout } from "../../design/layout";
import type { Field } from "../../model/description";
import { type Columns, indicesWhere } from "../../numeric/vectors";
import { listed, quoted } from "../../phrases";
import { AitkenError } from "../../problems";

const EARTH_RADIUS = 6371;

export const DISTANCE = {
  name: "distance",
  kind: "choice",
  label: "Distance",
  help: "How the coordinates are turned into distances.",
  choices: [
    { value: "euclidean", label: "Euclidean", help: "Straight lines, in the coordinates' own units." },
    {
      value: "great-circle",
      label: "Great circle",
      help: "Kilometres, from longitude and then latitude in degrees.",
    },
  ],
  optional: true,
  initial: "euclidean",
} as const satisfies Field;

/** A structure or a kind of standard error that has the field above. */
type Measured = { readonly type: string; readonly distance?: unknown };

function assertDegrees(layout: Layout, axes: Columns): void {
  const names = layout.frame.model.coordinates ?? [];
  const outside = indicesWhere(layout.count, (i) => Math.abs(axes[0][i]) > 360 || Math.abs(axes[1][i]) > 90);
  if (axes.length !== 2 || outside.length > 0) {
    const { lines, phrase } = layout.linesOf(outside);
    const fault =
      axes.length === 2
        ? `${listed(names.map(quoted))} are not that on ${phrase}. Swap them, or use Euclidean distance`
        : `there are ${axes.length}`;
    throw new AitkenError(
      "bad-model",
      `Great-circle distance needs two coordinates, longitude and then latitude in degrees, but ${fault}.`,
      { field: "coordinates", lines },
    );
  }
}

function straightLine(axes: Columns): Space["between"] {
  return (row, other) => {
    let squares = 0;
    for (let k = 0; k < axes.length; k++) squares += (axes[k][row] - axes[k][other]) ** 2;
    return Math.sqrt(squares);
  };
}

/** The places as points between which the straight line ranks pairs as the chosen distance does. */
export interface Space {
  /** The same for two spaces of one layout that are the same. */
  readonly name: string;
  readonly axes: Columns;
  readonly between: (row: number, other: number) => number;
  /** On the sphere, which has the radius 1 here: from a distance to the straight line, and back. */
  readonly curvature?: { chordOf(arc: number): number; arcOf(chord: number): number };
}

export function spaceOf(spec: Measured | undefined, layout: Layout): Space {
  const axes = (layout.frame.model.coordinates ?? []).map((name) => layout.numbers(name, "coordinates"));
  if (spec?.distance !== "great-circle") return { name: "euclidean", axes, between: straightLine(axes) };
  assertDegrees(layout, axes);
  const [longitudes, latitudes] = axes.map((degrees) => degrees.map((degree) => (degree * Math.PI) / 180));
  const cosines = latitudes.map(Math.cos);
  const between = (row: number, other: number) => {
    const haversine =
      Math.sin((latitudes[row] - latitudes[other]) / 2) ** 2 +
      cosines[row] * cosines[other] * Math.sin((longitudes[row] - longitudes[other]) / 2) ** 2;
    // Longitudes 360 degrees apart are one place, but for rounding.
    return haversine < 1e-28 ? 0 : 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine)));
  };
  const around = [Math.cos, Math.sin].map((part) => longitudes.map((angle, i) => part(angle) * cosines[i]));
  const curvature = {
    chordOf: (arc: number) => 2 * Math.sin(Math.min(Math.PI, arc / EARTH_RADIUS) / 2),
    arcOf: (chord: number) => 2 * EARTH_RADIUS * Math.asin(Math.min(1, chord / 2)),
  };
  return { name: spec.distance, axes: [...around, latitudes.map(Math.sin)], between, curvature };
}

/** R for the distances between the `rows` of `data`. */
export function distancesInR(axes: readonly string[], isGreatCircle: boolean): string {
  const columns = axes.map((axis) => `data$${axis}[rows]`);
  if (!isGreatCircle) return `as.matrix(dist(cbind(${columns.join(", ")})))`;
  return `local({
  haversine <- function(angle) sin(outer(angle, angle, "-") / 2)^2
  latitude <- ${columns[1]} * pi / 180
  h <- haversine(latitude) + tcrossprod(cos(latitude)) * haversine(${columns[0]} * pi / 180)
  2 * ${EARTH_RADIUS} * asin(pmin(sqrt(h), 1))
})`;
}
