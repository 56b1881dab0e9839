// Writes the simulated data sets in samples/ and their models. samples/README.md lists the true parameters.
import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import {
  ar1Series,
  binomial,
  logistic,
  matrixToCsv,
  negativeBinomial,
  normalVectors,
  randomTree,
  range,
  seeded,
  toCsv,
} from "../test/support/simulation.mjs";

const OLS = { name: "OLS" };
const HC3 = { name: "OLS with HC3", standardErrors: { type: "hc3" } };
const CLUSTERED = { name: "OLS with CR2", standardErrors: { type: "cr2" } };
const numbered = (prefix, i) => prefix + String(i + 1).padStart(3, "0");

function assay(random) {
  const rows = [1, 2, 5, 10, 20, 50, 100, 200].flatMap((concentration) =>
    range(6, (run) => {
      const sd = 0.4 * concentration ** 0.8;
      const signal = random.normal(1.5 + 4.2 * concentration, sd);
      return { run: run + 1, concentration, signal: signal.toFixed(2), sd: sd.toFixed(3) };
    }),
  );
  const model = { data: "assay.csv", formula: "signal ~ concentration" };
  return {
    "assay.csv": toCsv(rows),
    "assay.gls.json": { ...model, variance: { type: "power", on: "concentration" }, compare: [OLS, HC3] },
    "assay-known-sd.gls.json": { ...model, weights: { column: "sd", as: "sd" }, scale: "known", compare: [OLS, HC3] },
  };
}

function series(random) {
  const [observed, future] = [120, 4];
  const errors = ar1Series(random, observed, 0.7);
  const prices = ar1Series(random, observed + future, 0.9);
  const rows = range(observed + future, (t) => {
    const temperature = random.normal(11 - 8 * Math.cos((2 * Math.PI * t) / 12), 1.5).toFixed(1);
    const price = (24 + 2.5 * prices[t]).toFixed(2);
    const demand = t < observed ? (520 - 6 * temperature - 4 * price + 18 * errors[t]).toFixed(1) : null;
    return { month: new Date(Date.UTC(2015, t)).toISOString().slice(0, 10), demand, price, temperature };
  });
  return {
    "series.csv": toCsv(rows),
    "series.gls.json": {
      data: "series.csv",
      formula: "demand ~ price + temperature",
      time: "month",
      correlation: { type: "ar1" },
      compare: [OLS, HC3],
      predict: true,
    },
  };
}

function panel(random) {
  const rows = range(40).flatMap((i) => {
    const [errors, cycle] = [ar1Series(random, 10, 0.6), ar1Series(random, 10, 0.8)];
    const size = random.normal(120, 20);
    return range(10, (t) => {
      const sales = (size + 15 * cycle[t]).toFixed(1);
      const grant = i % 2 === 0 && t >= 3 + (i % 5) ? 1 : 0;
      const investment = (4 + 0.12 * sales + 1.5 * grant + 3 * errors[t]).toFixed(2);
      return { firm: numbered("F", i), year: 2015 + t, investment, sales, grant };
    });
  });
  return {
    "panel.csv": toCsv(rows),
    "panel.gls.json": {
      data: "panel.csv",
      formula: "investment ~ sales + grant",
      time: "year",
      group: "firm",
      correlation: { type: "ar1" },
      compare: [OLS, CLUSTERED],
    },
  };
}

function trial(random) {
  const weeks = [2, 4, 8, 12];
  const [sds, placeboChange, effect] = [
    [4, 5, 6, 7],
    [-2, -3, -4, -4.5],
    [-0.5, -1.5, -3, -4],
  ];
  const correlations = [
    [1, 0.6, 0.5, 0.4],
    [0.6, 1, 0.7, 0.55],
    [0.5, 0.7, 1, 0.75],
    [0.4, 0.55, 0.75, 1],
  ];
  const draw = normalVectors(random, correlations);
  const rows = range(120).flatMap((i) => {
    const [arm, baseline, errors] = [i % 2 ? "treated" : "placebo", Math.round(random.normal(30, 5)), draw()];
    let present = true;
    return weeks.map((week, v) => {
      const expected = 9 + 0.7 * baseline + placeboChange[v] + (arm === "treated" ? effect[v] : 0);
      const score = present ? (expected + sds[v] * errors[v]).toFixed(1) : null;
      // Leaving depends on a score that was seen, so the later ones are missing at random.
      if (present && random.uniform() < (score > 30 ? 0.25 : 0.05)) present = false;
      return { patient: numbered("P", i), arm, week, baseline, score };
    });
  });
  return {
    "trial.csv": toCsv(rows),
    "trial.gls.json": {
      data: "trial.csv",
      formula: "score ~ baseline + arm*factor(week)",
      time: "week",
      group: "patient",
      variance: { type: "by-group", on: "week" },
      correlation: { type: "unstructured" },
      tests: ["armtreated + `armtreated:factor(week)12` = 0"],
      compare: [OLS],
    },
  };
}

function places(random) {
  const [sampled, unsampled] = [140, 3];
  const sites = range(sampled + unsampled, () => range(2, () => Math.round(random.uniform(0, 2000))));
  const field = (reach, nugget) => {
    const between = (a, b) => (a === b ? 1 : (1 - nugget) * Math.exp(-Math.hypot(a[0] - b[0], a[1] - b[1]) / reach));
    const correlations = sites.map((a) => sites.map((b) => between(a, b)));
    return normalVectors(random, correlations)();
  };
  const [terrain, errors] = [field(600, 0.02), field(300, 0.2)];
  const rows = sites.map(([east, north], i) => {
    const elevation = (180 + 25 * terrain[i]).toFixed(1);
    const carbon = i < sampled ? (12 + 0.1 * elevation + 4 * errors[i]).toFixed(1) : null;
    return { site: numbered("S", i), east, north, elevation, carbon };
  });
  return {
    "places.csv": toCsv(rows),
    "places.gls.json": {
      data: "places.csv",
      formula: "carbon ~ elevation",
      coordinates: ["east", "north"],
      correlation: { type: "spatial", kernel: "exponential", nugget: true },
      compare: [OLS],
      predict: true,
    },
  };
}

function species(random) {
  const genera = ["Velmora", "Tarquix", "Osmunith", "Brelloa", "Dravenus", "Quillomys", "Hespodon", "Nurrala"];
  const epithets = ["alba", "borealis", "crassa", "dubia", "elegans", "fusca", "gracilis", "humilis"];
  const placeholders = range(genera.length * epithets.length, (i) => `#${i}`);
  const tree = randomTree(random, placeholders);
  // Named in the tree's own order, so that a genus is a run of neighbours.
  const order = [...tree.newick.matchAll(/#(\d+)/g)].map((match) => Number(match[1]));
  const names = genera.flatMap((genus) => epithets.map((epithet) => `${genus} ${epithet}`));
  const trait = (lambda) => {
    const between = (i, j) => ((i === j ? 1 : lambda) * tree.shared[i][j]) / tree.shared[0][0];
    const correlations = order.map((i) => order.map((j) => between(i, j)));
    return normalVectors(random, correlations)();
  };
  const [sizes, errors] = [trait(1), trait(0.7)];
  const rows = names.map((name, i) => {
    const mass = Math.exp(1.5 + 1.2 * sizes[i]).toPrecision(3);
    return { species: name, mass, territory: Math.exp(0.5 + 0.75 * Math.log(mass) + 0.6 * errors[i]).toPrecision(3) };
  });
  return {
    "species.csv": toCsv(rows),
    "species.nwk": tree.newick.replace(/#(\d+)/g, (_, tip) => names[order.indexOf(Number(tip))].replace(" ", "_")),
    "species.gls.json": {
      data: "species.csv",
      formula: "log(territory) ~ log(mass)",
      label: "species",
      correlation: { type: "tree", file: "species.nwk", model: "pagel" },
      compare: [OLS],
    },
  };
}

function laboratories(random) {
  const readings = range(24, (i) => ({
    reading: numbered("R", i),
    laboratory: "ABCDEF"[Math.floor(i / 4)],
    temperature: 10 + 10 * Math.floor(i / 4) + 8 * (i % 4),
  }));
  const ownVariances = readings.map(() => random.pick([0.01, 0.0225, 0.04]));
  const between = (a, b, i) => (a === b ? ownVariances[i] : 0) + (a.laboratory === b.laboratory ? 0.09 : 0);
  const covariance = readings.map((a, i) => readings.map((b) => Number(between(a, b, i).toFixed(4))));
  const errors = normalVectors(random, covariance)();
  const rows = readings.map((row, i) => ({
    ...row,
    resistance: (100 + 0.385 * row.temperature + errors[i]).toFixed(2),
  }));
  const names = rows.map((row) => row.reading);
  return {
    "laboratories.csv": toCsv(rows),
    "laboratories-covariance.csv": matrixToCsv(covariance, names),
    "laboratories.gls.json": {
      data: "laboratories.csv",
      formula: "resistance ~ temperature",
      label: "reading",
      correlation: { type: "matrix", file: "laboratories-covariance.csv" },
      scale: "known",
      compare: [OLS],
    },
  };
}

function noisyRegressor(random) {
  const errors = ar1Series(random, 400, 0.5);
  const rows = errors.map((error, day) => {
    const rain = random.normal(20, 4);
    const measured = () => random.normal(rain, 4).toFixed(1);
    return { day: day + 1, runoff: (5 + 2 * rain + 5 * error).toFixed(1), gauge: measured(), radar: measured() };
  });
  const model = { data: "noisy-regressor.csv", formula: "runoff ~ gauge", time: "day" };
  return {
    "noisy-regressor.csv": toCsv(rows),
    "noisy-regressor.gls.json": {
      ...model,
      instruments: { endogenous: ["gauge"], using: ["radar"] },
      standardErrors: { type: "hac" },
      diagnostics: true,
    },
    "noisy-regressor-ar1.gls.json": { ...model, correlation: { type: "ar1" }, compare: [OLS] },
  };
}

function pupils(random) {
  const rows = range(24).flatMap((school) => {
    const [programme, ofSchool] = [school % 2 ? "new" : "current", random.normal(0, 4)];
    return range(random.pick([2, 3, 4])).flatMap((room) => {
      const ofClass = random.normal(0, 2.5);
      return range(random.pick([8, 10, 12, 14]), () => {
        const pretest = Math.round(random.normal(50, 10));
        const score = random.normal(20 + 0.6 * pretest + (programme === "new" ? 3 : 0) + ofSchool + ofClass, 6);
        return { school: numbered("S", school), class: "ABCD"[room], programme, pretest, score: score.toFixed(1) };
      });
    });
  });
  return {
    "pupils.csv": toCsv(rows),
    "pupils.gls.json": {
      data: "pupils.csv",
      formula: "score ~ pretest + programme + (1 | school/class)",
      compare: [OLS],
    },
  };
}

function studies(random) {
  const rows = range(24, (i) => {
    const [dose, patients] = [random.pick([10, 20, 40]), 2 * Math.round(random.uniform(15, 200))];
    const se = 2 / Math.sqrt(patients);
    const effect = random.normal(random.normal(0.1 + 0.01 * dose, 0.2), se);
    return { study: numbered("T", i), dose, patients, effect: effect.toFixed(3), se: se.toFixed(3) };
  });
  return {
    "studies.csv": toCsv(rows),
    "studies.gls.json": {
      data: "studies.csv",
      formula: "effect ~ dose",
      label: "study",
      knownVariance: { column: "se", as: "sd" },
    },
  };
}

function asthma(random) {
  const rows = range(120).flatMap((patient) => {
    const [isTreated, age] = [patient % 2, Math.round(random.uniform(18, 70))];
    const [ofControl, ofAttacks] = [random.normal(0, 1.5), random.normal(0, 0.6)];
    return range(4, (visit) => {
      const days = Math.round(random.uniform(60, 120));
      const chance = logistic(-1 + 0.2 * (visit + 1) + isTreated + ofControl);
      const attacks = negativeBinomial(random, days * 0.02 * 0.6 ** isTreated * Math.exp(ofAttacks), 4);
      const controlled = binomial(random, chance) ? "yes" : "no";
      const arm = isTreated ? "inhaler" : "control";
      return { patient: numbered("P", patient), arm, age, visit: visit + 1, days, attacks, controlled };
    });
  });
  const data = "asthma.csv";
  return {
    [data]: toCsv(rows),
    "asthma.gls.json": {
      ...{ data, formula: "controlled ~ arm + visit", family: "binomial", time: "visit", group: "patient" },
      correlation: { type: "exchangeable" },
      means: [{ of: ["arm"], contrasts: "control", over: "rows" }],
      compare: [{ name: "Independence" }],
    },
    "asthma-attacks.gls.json": {
      data,
      formula: "attacks ~ arm + offset(log(days)) + (1 | patient)",
      family: "negative-binomial",
      compare: [{ name: "Independence" }],
    },
  };
}

async function write(name, content) {
  const filepath = fileURLToPath(new URL(`../samples/${name}`, import.meta.url));
  if (typeof content === "string") return writeFile(filepath, content);
  const json = JSON.stringify({ version: 1, ...content }).replace("{", "{\n");
  return writeFile(filepath, await format(json, { ...(await resolveConfig(filepath)), filepath }));
}

const samples = [assay, series, panel, trial, places, species, laboratories, noisyRegressor, pupils, studies, asthma];
for (const [index, sample] of samples.entries()) {
  for (const [name, content] of Object.entries(sample(seeded(index + 1)))) await write(name, content);
}
