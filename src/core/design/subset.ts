import { rFactorOf } from "../numeric/qr";
import { addScaled, picked } from "../numeric/vectors";
import type { Design } from "./design";

/** A design on some of its rows, by their ascending places in it. Its columns may no longer be independent. */
export function designIn(design: Design, rows: Int32Array): Design {
  const layout = design.layout.subset(rows);
  const absorbed = layout.absorbed();
  const pick = (column: Float64Array) => picked(column, rows);
  const columns = [design.y, ...design.x].map(pick);
  const [y, ...x] = absorbed?.within(columns) ?? columns;
  const offset = design.offset && addScaled(addScaled(pick(design.offset), 1, columns[0]), -1, y);
  return {
    ...{ ...design, layout, x, y, offset },
    // Of a generalized fit, this is the working regression alone.
    outcome: undefined,
    working: undefined,
    observed: pick(design.observed),
    rFactor: rFactorOf([...x, y]),
    random: design.random.map((term) => ({
      ...term,
      z: term.z.map(pick),
      levels: layout.levels(term.group, "formula"),
    })),
  };
}
