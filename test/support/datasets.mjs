// Simulated tables with a column for every role, so that any structure can be fitted to them.
import { Matrix } from "ml-matrix";
import { omegaOf } from "./covariance-oracle.mjs";
import { matrixToCsv, normalVectors, randomTree, range, seeded } from "./simulation.mjs";

export const REGRESSORS = ["x1", "x2"];
export const TRUE_BETA = [2, 1, -0.5];

/**
 * Rows in order of group `g` and time `t`, each visit but the first group's missed with chance `gaps`. `moment` is an
 * irregular time, `v` and `w` are positive, `k` is a category, and `arm` is one that is constant within groups.
 */
export function layoutRows(random, { groups = 1, visits, gaps = 0 }) {
  const short = (value) => Number(value.toFixed(4));
  const slots = range(groups).flatMap((group) => range(visits, (visit) => [group, visit]));
  return slots
    .filter((_, i) => i < 4 || random.uniform() >= gaps)
    .map(([group, visit], i) => ({
      g: `G${String(group).padStart(4, "0")}`,
      arm: "AB"[group % 2],
      t: visit + 1,
      moment: short(visit + random.uniform(0, 0.8)),
      east: short(random.uniform(0, 10)),
      north: short(random.uniform(40, 50)),
      name: `row${i}`,
      k: "abc"[i < 3 ? i : random.integer(3)],
      v: short(random.uniform(0.2, 4)),
      w: short(random.uniform(0.5, 2)),
      x1: short(random.normal(visit / visits)),
      x2: short(random.normal()),
    }));
}

/** The tree or the matrix that a model names, with spare tips and in another order than the rows. */
function givenFor(random, rows, correlation) {
  const names = random.shuffled(rows.map(({ name }) => name));
  if (correlation?.type === "tree") {
    names.push("spare1", "spare2");
    const { newick, shared } = randomTree(random, names, { ragged: 1, mostChildren: 3 });
    return { given: { names, shared }, files: { [correlation.file]: newick } };
  }
  if (correlation?.type !== "matrix") return {};
  const loadings = new Matrix(names.map(() => range(3, () => random.normal(0, 0.5))));
  const own = Matrix.diag(names.map(() => random.uniform(0.5, 2)));
  const matrix = loadings.mmul(loadings.transpose()).add(own).to2DArray();
  return { given: { names, matrix }, files: { [correlation.file]: matrixToCsv(matrix, names) } };
}

/** Rows with y = 2 + x1 − x2/2 + errors drawn from the oracle's Ω for `model` at `parameters`. */
export function simulated(seed, shape, model = {}, parameters = {}) {
  const random = seeded(seed);
  const rows = layoutRows(random, shape);
  const { given, files } = givenFor(random, rows, model.correlation);
  const blocks = new Map();
  for (const row of rows) {
    const key = model.correlation ? row[model.group] : row;
    blocks.set(key, [...(blocks.get(key) ?? []), row]);
  }
  for (const block of blocks.values()) {
    const errors = normalVectors(random, omegaOf(block, model, parameters, { given }))();
    block.forEach((row, i) => (row.y = TRUE_BETA[0] + TRUE_BETA[1] * row.x1 + TRUE_BETA[2] * row.x2 + errors[i]));
  }
  return { rows, given, files };
}

/** A copy of the rows with some cells changed; `change` returns the new ones. */
export const edited = (rows, change) => rows.map((row, i) => ({ ...row, ...change(row, i) }));
