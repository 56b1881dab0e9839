// npm run bench:neighbours: holds Vecchia's approximation against the exact fit, at 2,000 simulated places.
import { KERNELS } from "../test/support/covariance-oracle.mjs";
import { range, seeded, toCsv } from "../test/support/simulation.mjs";

const { fit } = await import("../dist/library.mjs");

const COUNT = 2000;
const [MOST_SHIFT, MOST_CHANGE] = [0.1, 0.05];

const evenly = (random) => range(COUNT, () => range(2, () => random.uniform(0, 100)));

/** Forty towns, in which every fifth row repeats the place before it. */
function clumped(random) {
  const towns = range(40, () => range(2, () => random.uniform(0, 100)));
  const sites = range(COUNT, () => random.pick(towns).map((centre) => random.normal(centre, 1.5)));
  return sites.map((site, i) => (i % 5 === 4 ? sites[i - 1] : site));
}

/** `reach` is the distance at which the kernel has fallen to a half. */
const DESIGNS = [
  { name: "short, little noise", places: evenly, reach: 3, nugget: 0.05 },
  { name: "long, little noise", places: evenly, reach: 12, nugget: 0.05 },
  { name: "long, much noise", places: evenly, reach: 12, nugget: 0.4 },
  { name: "clumped, repeated", places: clumped, reach: 6, nugget: 0.2 },
];

/** One draw with this covariance, by Cholesky's factor. */
function drawn(random, between) {
  const noise = range(COUNT, () => random.normal());
  const factor = [];
  return range(COUNT, (i) => {
    const row = (factor[i] = new Float64Array(i + 1));
    for (let j = 0; j <= i; j++) {
      const other = factor[j];
      let rest = between(i, j);
      for (let k = 0; k < j; k++) rest -= row[k] * other[k];
      row[j] = j < i ? rest / other[j] : Math.sqrt(rest);
    }
    return row.reduce((total, entry, j) => total + entry * noise[j], 0);
  });
}

/** The regressors are noise, a trend, and a wave with some noise. */
function simulated(seed, kernel, { places, reach, nugget }) {
  const random = seeded(seed);
  const sites = places(random);
  const half = range(400, (k) => k / 100).find((u) => KERNELS[kernel](u) <= 0.5);
  const apart = (i, j) => Math.hypot(sites[i][0] - sites[j][0], sites[i][1] - sites[j][1]);
  const errors = drawn(random, (i, j) => (i === j ? 1 : (1 - nugget) * KERNELS[kernel]((half * apart(i, j)) / reach)));
  return sites.map(([east, north], i) => {
    const [x1, x2, x3] = [random.normal(), east / 50, Math.sin(north / 8) + random.normal(0, 0.2)];
    return { east, north, x1, x2, x3, y: x1 + x2 + x3 + errors[i] };
  });
}

function differences(approximate, exact) {
  const pairs = exact.coefficients.map((theirs, j) => [approximate.coefficients[j], theirs]);
  return {
    shift: Math.max(...pairs.slice(1).map(([ours, theirs]) => Math.abs(ours.estimate - theirs.estimate) / theirs.se)),
    change: Math.max(...pairs.map(([ours, theirs]) => Math.abs(ours.se / theirs.se - 1))),
  };
}

const asked = process.argv.slice(2);
console.log("Per number of neighbours: the largest shift of a slope, in SEs, and the largest change in an SE.");
for (const [k, kernel] of Object.keys(KERNELS).entries()) {
  if (asked.length > 0 && !asked.includes(kernel)) continue;
  for (const [d, design] of DESIGNS.entries()) {
    const files = { "data.csv": toCsv(simulated(10 * k + d, kernel, design)) };
    const model = { version: 1, data: "data.csv", formula: "y ~ x1 + x2 + x3", coordinates: ["east", "north"] };
    const spatial = { type: "spatial", kernel, nugget: true };
    const exact = fit({ ...model, correlation: spatial }, files);
    const steps = [];
    // Each warning's remedy is followed, until there is none.
    for (let correlation = { ...spatial, neighbours: 30 }; correlation && steps.length < 3;) {
      const result = correlation.neighbours ? fit({ ...model, correlation }, files) : exact;
      const { shift, change } = differences(result, exact);
      const warning = result.warnings.find(({ code }) => code === "few-neighbours");
      const isClose = shift <= MOST_SHIFT && change <= MOST_CHANGE;
      const verdict = warning ? (isClose ? "close, but warned" : "warned") : isClose ? "close" : "FAR AND SILENT";
      steps.push(`${correlation.neighbours ?? "all"}: ${shift.toFixed(3)}, ${(100 * change).toFixed(1)}%, ${verdict}`);
      if (!warning && !isClose) process.exitCode = 1;
      correlation = warning?.remedies?.[0]?.patch.correlation;
    }
    console.log(`${kernel.padEnd(13)}${design.name.padEnd(21)}${steps.join(";  ")}`);
  }
}
