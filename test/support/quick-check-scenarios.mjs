// Seeded data sets on which the quick check's alarms are counted.
import { ar1Series, range, seeded, sum } from "./simulation.mjs";

const normal = (random) => random.normal();
/** Student's t on 5 degrees of freedom. */
const heavy = (random) => random.normal() / Math.sqrt(sum(range(5, () => random.normal() ** 2)) / 5);
const skewed = (random) => -Math.log(random.uniform());

const line = (errorsOf) => (random) =>
  errorsOf(random).map((error, i) => ({ day: i + 1, x: i + 1, y: 1 + 0.1 * i + error }));
const independent = (rows, draw) => line((random) => range(rows, () => draw(random)));

function panel(random) {
  return range(200, (i) => {
    const [x, z, kind] = [random.normal(), random.uniform(), random.pick(["a", "b", "c"])];
    return { firm: `F${i % 20}`, year: 2000 + Math.floor(i / 20), x, z, kind, y: x + z + random.normal() };
  });
}

const quiet = (name, simulate, formula = "y ~ x") => ({ name, simulate, formula, least: 0, most: 0.1 });
const loud = (name, simulate) => ({ name, simulate, formula: "y ~ x", least: 0.9, most: 1 });

export const SCENARIOS = [
  quiet("independent normal errors, 20 rows", independent(20, normal)),
  quiet("independent normal errors, 100 rows", independent(100, normal)),
  quiet("independent errors with heavy tails (t on 5 df), 100 rows", independent(100, heavy)),
  quiet("independent skewed errors (exponential), 100 rows", independent(100, skewed)),
  quiet("independent normal errors, 20 firms × 10 years, 3 regressors", panel, "y ~ x + z + kind"),
  loud(
    "AR(1) with rho 0.5, 100 rows",
    line((random) => ar1Series(random, 100, 0.5)),
  ),
  loud(
    "an SD that grows fourfold along x, 100 rows",
    line((random) => range(100, (i) => random.normal(0, 1 + (3 * i) / 99))),
  ),
];

/** The share of `count` data sets for which `alarms(rows, formula)` is truthy. */
export function alarmRate({ simulate, formula }, count, alarms) {
  return range(count).filter((seed) => alarms(simulate(seeded(seed)), formula)).length / count;
}
