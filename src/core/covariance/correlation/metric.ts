// The distance between two places.
import type { Layout } from "../../design/layout";
import type { StructureSpec } from "../../model/model";
import { indicesWhere } from "../../numeric/vectors";
import { listed, quoted } from "../../phrases";
import { AitkenError } from "../../problems";

export const EARTH_RADIUS = 6371;

export function metricOf(spec: StructureSpec | undefined, layout: Layout): (row: number, other: number) => number {
  const names = layout.frame.model.coordinates ?? [];
  const axes = names.map((name) => layout.numbers(name, "coordinates"));
  if (spec?.distance !== "great-circle")
    return (row, other) => {
      let squares = 0;
      for (let k = 0; k < axes.length; k++) squares += (axes[k][row] - axes[k][other]) ** 2;
      return Math.sqrt(squares);
    };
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
