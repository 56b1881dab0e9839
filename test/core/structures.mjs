// One line per structure for the suite that they all share. `truth` holds its parameters for simulation, `anywhere`
// draws them from their whole range, and `within` is how near the truth a fit to the `large` layout must come.
import { Matrix } from "ml-matrix";
import { range, sum } from "../support/simulation.mjs";

const PANEL = { small: { groups: 9, visits: 7, gaps: 0.2 }, large: { groups: 400, visits: 8, gaps: 0.2 } };
const VISITS = { small: { groups: 22, visits: 3, gaps: 0.15 }, large: { groups: 1200, visits: 3, gaps: 0.15 } };
const FOUR_VISITS = { small: { groups: 18, visits: 4, gaps: 0.15 }, large: { groups: 1000, visits: 4, gaps: 0.15 } };
const FIELDS = { small: { groups: 2, visits: 28 }, large: { groups: 50, visits: 30 } };
const ONE_BLOCK = { small: { visits: 50 }, large: { visits: 300 } };

const between = (ranges) => (random) =>
  Object.fromEntries(Object.entries(ranges).map(([name, [from, to]]) => [name, random.uniform(from, to)]));

/** Partial autocorrelations anywhere in (−1, 1) give every stationary polynomial, by Durbin and Levinson. */
function stationary(random, order) {
  const extend = (weights, partial) => [...weights.map((weight, i) => weight - partial * weights.at(-1 - i)), partial];
  return range(order, () => random.uniform(-0.9, 0.9)).reduce(extend, []);
}

const anyArma = (p, q) => (random) =>
  Object.fromEntries([
    ...stationary(random, p).map((weight, i) => [`ar${i + 1}`, weight]),
    ...stationary(random, q).map((weight, i) => [`ma${i + 1}`, -weight]),
  ]);

function anyCorrelations(random) {
  const [a, b, c] = range(3, () => Matrix.rowVector(range(4, () => random.normal()))).map((v) => v.div(v.norm()));
  return { "cor[1,2]": a.dot(b), "cor[1,3]": a.dot(c), "cor[2,3]": b.dot(c) };
}

/** A mixture of cosines and white noise is a valid autocorrelation, and every valid one is such a mixture. */
function anyLags(random) {
  const waves = range(2, () => ({ share: random.uniform(0, 0.49), frequency: random.uniform(0, Math.PI) }));
  const at = (lag) => sum(waves.map(({ share, frequency }) => share * Math.cos(lag * frequency)));
  return { lag1: at(1), lag2: at(2), lag3: at(3) };
}

const anyLinks = between({ "cor[1,2]": [-0.95, 0.95], "cor[2,3]": [-0.95, 0.95], "cor[3,4]": [-0.95, 0.95] });

const byArm = (anywhere) => (random) =>
  Object.fromEntries(
    ["A", "B"].flatMap((arm) => Object.entries(anywhere(random)).map(([name, value]) => [`${arm}:${name}`, value])),
  );

const line =
  (of, layout, shapes) =>
  (spec, truth = {}, anywhere = () => ({}), within = 0.1) => {
    const name = [spec]
      .flat()
      .map((each) => Object.values(each).join(" "))
      .join(" × ");
    return { name, of, spec, model: { ...layout, [of]: spec }, ...shapes, truth, anywhere, within };
  };
const variance = line("variance", {}, PANEL);
const inTime = line("correlation", { group: "g", time: "t" }, PANEL);
const inContinuousTime = line("correlation", { group: "g", time: "moment" }, PANEL);
const byVisit = line("correlation", { group: "g", time: "t" }, VISITS);
const byFourVisits = line("correlation", { group: "g", time: "t" }, FOUR_VISITS);
const inSpace = line("correlation", { group: "g", coordinates: ["east", "north"] }, FIELDS);
const byLabel = line("correlation", { label: "name" }, ONE_BLOCK);

const arma = (p, q, truth) => inTime({ type: "arma", p, q }, truth, anyArma(p, q));
const anyPlace = between({ range: [0.2, 8], nugget: [0.01, 0.95] });
const kernel = (name, reach) =>
  inSpace({ type: "spatial", kernel: name, nugget: true }, { range: reach, nugget: 0.2 }, anyPlace, 0.2);
const tree = (model, ...rest) => byLabel({ type: "tree", file: "tree.nwk", model }, ...rest);
/** Its sds come from the residuals, so it is fitted to errors that grow with `v`. */
const feasible = (type) => ({
  ...variance({ type, on: ["v"] }),
  source: { variance: { type: "exponential", on: "v", fixed: { exponent: 0.15 } } },
});

// prettier-ignore
export const STRUCTURES = [
  variance({ type: "power", on: "v" }, { power: 0.8 }, between({ power: [-2, 2] })),
  variance({ type: "exponential", on: "v" }, { exponent: 0.4 }, between({ exponent: [-1, 1] })),
  variance({ type: "constant-plus-power", on: "v" }, { constant: 1, power: 1.5 }, between({ constant: [0.01, 5], power: [-2, 3] }), 0.2),
  variance({ type: "by-group", on: "k" }, { "sd[b]": 2, "sd[c]": 0.5 }, between({ "sd[b]": [0.2, 4], "sd[c]": [0.2, 4] })),
  variance(
    [{ type: "exponential", on: "v" }, { type: "by-group", on: "k" }],
    { "v:exponent": 0.3, "k:sd[b]": 2, "k:sd[c]": 0.5 },
    between({ "v:exponent": [-1, 1], "k:sd[b]": [0.2, 4], "k:sd[c]": [0.2, 4] }),
  ),
  feasible("abs-residuals"),
  feasible("squared-residuals"),
  feasible("log-squared-residuals"),
  inTime({ type: "ar1" }, { rho: 0.6 }, between({ rho: [-0.99, 0.99] })),
  arma(2, 0, { ar1: 0.6, ar2: -0.3 }),
  arma(0, 2, { ma1: 0.5, ma2: 0.3 }),
  arma(1, 1, { ar1: 0.6, ma1: 0.3 }),
  arma(2, 1, { ar1: 0.9, ar2: -0.5, ma1: 0.3 }),
  inTime({ type: "arma", p: 1, q: 0, period: 3, seasonalP: 1, seasonalQ: 0 }, { ar1: 0.5, sar1: 0.4 }, between({ ar1: [-0.9, 0.9], sar1: [-0.8, 0.8] })),
  inTime({ type: "arma", p: 0, q: 1, period: 2, seasonalP: 0, seasonalQ: 1 }, { ma1: 0.4, sma1: -0.5 }, between({ ma1: [-0.9, 0.9], sma1: [-0.9, 0.9] })),
  inContinuousTime({ type: "car1" }, { rho: 0.6 }, between({ rho: [0.01, 0.99] })),
  inTime({ type: "exchangeable" }, { rho: 0.4 }, between({ rho: [-0.16, 0.99] })),
  byFourVisits({ type: "toeplitz" }, { lag1: 0.5, lag2: 0.1, lag3: 0.3 }, anyLags),
  byFourVisits({ type: "antedependence" }, { "cor[1,2]": 0.7, "cor[2,3]": -0.4, "cor[3,4]": 0.5 }, anyLinks),
  byVisit({ type: "unstructured" }, { "cor[1,2]": 0.6, "cor[1,3]": -0.2, "cor[2,3]": 0.3 }, anyCorrelations),
  inTime({ type: "ar1", by: "arm" }, { "A:rho": 0.7, "B:rho": -0.3 }, byArm(between({ rho: [-0.99, 0.99] }))),
  inTime({ type: "arma", p: 2, q: 0, by: "arm" }, { "A:ar1": 0.6, "A:ar2": -0.3, "B:ar1": -0.2, "B:ar2": 0.4 }, byArm(anyArma(2, 0))),
  byVisit({ type: "antedependence", by: "arm" }, { "A:cor[1,2]": 0.6, "A:cor[2,3]": 0.3, "B:cor[1,2]": -0.4, "B:cor[2,3]": 0.7 }, byArm(between({ "cor[1,2]": [-0.95, 0.95], "cor[2,3]": [-0.95, 0.95] }))),
  inSpace({ type: "spatial", kernel: "exponential" }, { range: 2 }, between({ range: [0.2, 8] }), 0.2),
  inSpace({ type: "spatial", kernel: "exponential", distance: "great-circle" }, { range: 200 }, between({ range: [20, 800] }), 0.2),
  inSpace({ type: "spatial", kernel: "exponential", distance: "separable", nugget: true }, { "range[east]": 2, "range[north]": 5, nugget: 0.2 }, between({ "range[east]": [0.2, 8], "range[north]": [0.2, 8], nugget: [0.01, 0.95] }), 0.25),
  kernel("exponential", 3),
  kernel("gaussian", 2.5),
  kernel("spherical", 5),
  kernel("rational", 2),
  kernel("matern32", 1.5),
  kernel("matern52", 1),
  tree("brownian"),
  tree("pagel", { lambda: 0.8 }, between({ lambda: [0, 1] }), 0.15),
  tree("ou", { alpha: 0.3 }, between({ alpha: [0.01, 2] }), 0.15),
  byLabel({ type: "matrix", file: "matrix.csv" }),
];

/** A line's spec with these parameters fixed. Each function of a product takes those that are named after its column. */
export function fixedAt(spec, parameters) {
  if (!Array.isArray(spec)) return { ...spec, fixed: parameters };
  const own = ({ on }) => Object.entries(parameters).filter(([name]) => name.startsWith(`${on}:`));
  return spec.map((each) => ({ ...each, fixed: Object.fromEntries(own(each)) }));
}
