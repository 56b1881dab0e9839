// The distance between two places.
import type { Layout } from "../../design/layout";
import type { Field } from "../../model/description";
import type { StructureSpec } from "../../model/model";
import { type Columns, indicesWhere } from "../../numeric/vectors";
import { listed, quoted } from "../../phrases";
import { AitkenError } from "../../problems";

export const EARTH_RADIUS = 6371;

export const DISTANCE: Field = {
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
};

export function assertDegrees(layout: Layout, axes: Columns): void {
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

export function metricOf(spec: StructureSpec | undefined, layout: Layout): (row: number, other: number) => number {
  const names = layout.frame.model.coordinates ?? [];
  const axes = names.map((name) => layout.numbers(name, "coordinates"));
  if (spec?.distance !== "great-circle")
    return (row, other) => {
      let squares = 0;
      for (let k = 0; k < axes.length; k++) squares += (axes[k][row] - axes[k][other]) ** 2;
      return Math.sqrt(squares);
    };
  assertDegrees(layout, axes);
  const [longitudes, latitudes] = axes.map((degrees) => degrees.map((degree) => (degree * Math.PI) / 180));
  const cosines = latitudes.map(Math.cos);
  return (row, other) => {
    const haversine =
      Math.sin((latitudes[row] - latitudes[other]) / 2) ** 2 +
      cosines[row] * cosines[other] * Math.sin((longitudes[row] - longitudes[other]) / 2) ** 2;
    // Longitudes 360 degrees apart are one place, but for rounding.
    return haversine < 1e-28 ? 0 : 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine)));
  };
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
