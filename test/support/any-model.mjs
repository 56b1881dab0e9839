// A seeded model of any kind, on a small and often awkward simulated table.
import { STRUCTURES } from "../core/structures.mjs";
import { edited, simulated } from "./datasets.mjs";
import { seeded } from "./simulation.mjs";

const FORMULAS = ["y ~ x1 + x2", "y ~ 1", "y ~ 0 + x1", "y ~ k * x1", "y ~ g + x2", "y ~ lag(y) + x1", "y ~ t"];
const SANDWICHES = ["hc0", "hc3", "hc4", "hac", "cr0", "cr1", "cr2", "cr3"];
const RESPONSES = [
  ({ y }) => y,
  ({ y }) => y,
  ({ y }) => Math.round(y),
  ({ y }, i) => y + (i * i) / 10,
  ({ y }, i) => (i === 2 ? 1e4 : y),
  ({ g }) => Number(g.slice(1)),
  ({ y, k }) => (k === "a" ? 1 : y),
  () => 3,
];

export function anyModel(seed, { groups = [1, 2, 5, 12], visits = [2, 3, 5, 8], responses = RESPONSES } = {}) {
  const random = seeded(seed);
  const sometimes = (chance, make) => (random.uniform() < chance ? make() : undefined);
  const lineOf = (of) => random.pick(STRUCTURES.filter((line) => line.of === of));
  const [variance, correlation] = [
    sometimes(0.4, () => lineOf("variance")),
    sometimes(0.75, () => lineOf("correlation")),
  ];
  const shape = { groups: random.pick(groups), visits: random.pick(visits), gaps: random.pick([0, 0.25]) };
  const { rows, files } = simulated(seed, shape, correlation?.model.label ? correlation.model : {}, correlation?.truth);
  const response = random.pick(responses);
  const standardErrors = () => sometimes(0.35, () => ({ type: random.pick(SANDWICHES) }));
  const model = {
    formula: random.pick(FORMULAS),
    ...(correlation?.model ?? { group: "g", time: "t" }),
    variance: variance?.spec,
    weights: sometimes(0.25, () => ({ column: "w", as: random.pick(["sd", "inverse-variance"]) })),
    method: random.pick([
      "reml",
      "ml",
      ...(correlation?.spec.type === "ar1" ? ["prais-winsten", "cochrane-orcutt"] : []),
    ]),
    scale: sometimes(0.1, () => "known"),
    standardErrors: standardErrors(),
    compare: [
      { name: "rival", standardErrors: standardErrors(), correlation: sometimes(0.3, () => ({ type: "ar1" })) },
    ],
    simulate: sometimes(0.1, () => ({ draws: 5 })),
    diagnostics: true,
    intervals: true,
    predict: true,
  };
  return { rows: edited(rows, (row, i) => ({ y: i % 11 === 6 ? null : response(row, i) })), model, files };
}

const SUMS = [
  " + (1 | g)",
  " + (x2 | g)",
  " + (1 | g) + (1 | t)",
  " + (1 | k/g)",
  " | g",
  " | g + t",
  " | k",
  " + (1 | g) | t",
  "",
];
const CORRECTIONS = [
  { type: "kenward-roger" },
  { type: "satterthwaite" },
  { type: "knapp-hartung" },
  { type: "cr2" },
  { type: "cr1", cluster: ["g", "t"] },
  { type: "driscoll-kraay" },
  { type: "wild-bootstrap", draws: 99 },
];

/** The same, with random terms, absorbed effects or known variances, and the standard errors that go with them. */
export function anySum(seed) {
  // A group's own effect needs several groups, several rows in each, and a response that varies within them.
  const { rows, model, files } = anyModel(seed, {
    groups: [5, 12],
    visits: [4, 5, 8],
    responses: RESPONSES.slice(0, 5),
  });
  const random = seeded(1000 + seed);
  const sometimes = (chance, value) => (random.uniform() < chance ? value : undefined);
  const fields = {
    formula: random.pick(["y ~ x1 + x2", "y ~ x1", "y ~ x2 * x1"]) + random.pick(SUMS),
    knownVariance: sometimes(0.25, { column: "w", as: "variance" }),
    correlation: sometimes(0.35, model.correlation),
    variance: sometimes(0.5, model.variance),
    method: random.pick(["reml", "reml", "ml"]),
    standardErrors: sometimes(0.5, random.pick(CORRECTIONS)),
    compare: undefined,
    simulate: undefined,
    intervals: false,
  };
  return { rows, model: { ...model, ...fields }, files };
}
