// npm run bench:coverage -- [DESIGN …] [--draws N] [--named]: how often a 95% interval holds the truth in seeded data sets, with the
// right error model named and the default standard errors, and with the one that `check` recommends.
import { parseArgs } from "node:util";
import { AitkenError, check, fit } from "aitken";
import { range, seeded, toCsv } from "../test/support/simulation.mjs";
import { FRESH, TUNED } from "./advice-studies.mjs";
import { DESIGNS as OF_CAUSES } from "./cause-designs.mjs";
import { DESIGNS as LAID_OUT } from "./coverage-designs.mjs";
import { DESIGNS as OF_FAMILIES } from "./family-designs.mjs";

const DESIGNS = [
  ...LAID_OUT,
  ...OF_FAMILIES,
  ...OF_CAUSES,
  ...Object.entries({ ...TUNED, ...FRESH }).map(([name, { title, simulate, given, expert }]) => ({
    ...{ name, title, simulate, model: given, errors: expert },
    isStudy: true,
  })),
];

const NAMED = { least: 0.93, most: 0.97 };
const CHECKED = { least: 0.92, widest: 1.3 };

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    draws: { type: "string", default: "1000" },
    seed: { type: "string", default: "0" },
    quick: { type: "boolean", default: false },
    named: { type: "boolean", default: false },
  },
});
const unknown = names.find((name) => !DESIGNS.some((design) => design.name === name));
if (unknown)
  throw new Error(`There is no design "${unknown}". They are ${DESIGNS.map(({ name }) => name).join(", ")}.`);

function isRuledOut(reason) {
  const [, from, to] = /from (\S+) to (\S+) are/.exec(reason.replaceAll("−", "-")) ?? [];
  return reason.startsWith("every") || (Number(from) < 1 && 1 < Number(to));
}

/** A refusal or a missing interval counts as a miss, of infinite width. */
function intervalOf(modelOf, files, term) {
  try {
    const { coefficients, firstStage } = fit({ ...modelOf(), compare: undefined }, files);
    // It leads where the instruments are weak, and has no ends where they are very weak.
    const robust = firstStage?.[0].isWeak && firstStage[0].andersonRubin;
    if (robust?.lower === null) return { covers: !isRuledOut(robust.reason), width: Infinity };
    const { lower, upper } = robust || coefficients.find((row) => [term, `treated(${term})`].includes(row.term));
    if (lower !== null) return { covers: lower <= 1 && 1 <= upper, width: upper - lower };
  } catch (error) {
    if (!(error instanceof AitkenError)) throw error;
  }
  return { covers: false, width: Infinity };
}

/** A function that gives each column but x and y a name drawn at random, wherever it stands in some JSON. */
function renaming(random, row) {
  const letter = () => "bcdfgjkqvwz"[Math.floor(11 * random.uniform())];
  const names = Object.keys(row).filter((name) => name !== "x" && name !== "y");
  const drawn = new Map(names.map((name, place) => [name, range(4, letter).join("") + place]));
  return (value) => JSON.parse(JSON.stringify(value).replace(/\b[a-z]+\b/g, (word) => drawn.get(word) ?? word));
}

function draw({ simulate, model, errors = {}, term = "x", isNamedOnly, isStudy }, seed) {
  const random = seeded(seed);
  const simulated = simulate(random);
  const rows = simulated.rows ?? simulated;
  const renamed = isStudy ? renaming(random, rows[0]) : (value) => value;
  const files = { "data.csv": toCsv(renamed(rows)), ...simulated.files };
  const asked = { version: 1, data: "data.csv", ...renamed(model) };
  const named = () => ({ ...asked, ...renamed(errors) });
  const recommended = () => check(asked, files, { quick: options.quick }).recommended;
  return { named: intervalOf(named, files, term), checked: !isNamedOnly && intervalOf(recommended, files, term) };
}

function summary(intervals) {
  const widths = intervals.map(({ width }) => width).sort((a, b) => a - b);
  const coverage = intervals.filter(({ covers }) => covers).length / intervals.length;
  return { coverage, width: widths[Math.floor(widths.length / 2)] };
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;

console.log("| design | named | median width | after `check` | width over the named |\n|---|---|---|---|---|");
for (const listed of DESIGNS.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const design = options.named ? { ...listed, isNamedOnly: true } : listed;
  const draws = range(Number(options.draws), (i) => draw(design, Number(options.seed) + i));
  const named = summary(draws.map(({ named }) => named));
  const checked = design.isNamedOnly ? undefined : summary(draws.map(({ checked }) => checked));
  const ratio = checked && checked.width / named.width;
  const isMissed =
    (!design.isStudy && (named.coverage < (design.least ?? NAMED.least) || named.coverage > NAMED.most)) ||
    (checked && (checked.coverage < CHECKED.least || ratio > CHECKED.widest));
  const after = checked ? [percent(checked.coverage), ratio.toFixed(2)] : ["", ""];
  const cells = [design.title, percent(named.coverage), named.width.toPrecision(3), ...after];
  console.log(`| ${cells.join(" | ")} |${isMissed ? " MISSED" : ""}`);
  if (isMissed) process.exitCode = 1;
}
