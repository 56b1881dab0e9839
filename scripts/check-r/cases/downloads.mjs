// Made-up tables in the forms that downloads come in, and the ways that a time is written.
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const AR1 = { correlation: { type: "ar1" } };
const stamp = (hours) => new Date(Date.UTC(2019, 3, 18, hours)).toISOString().slice(0, 16).replace("T", " ");
const day = (row) => stamp(24 * row).slice(0, 10);
const x = (row) => (2 + Math.sin(row * row)).toFixed(2);
const y = (row) => (Number(x(row)) + Math.sin(row / 2) + Math.cos(row ** 3)).toFixed(3);
/** Sixty rows, newest first, with some left out. */
const ROWS = Array.from({ length: 60 }, (_, row) => 59 - row).filter((row) => row % 11 !== 5);

let count = 0;
function download(name, header, line, fields, others) {
  const data = `download ${++count}.csv`;
  const files = { [data]: [header, ...ROWS.map(line), ""].join("\n"), ...others };
  return { name, files, model: { data, formula: "y ~ x", ...fields } };
}

const timed = (name, header, cells, fields) =>
  download(name, `${header},x,y`, (row) => [cells(row), x(row), y(row)].join(), {
    time: header.split(","),
    ...AR1,
    ...fields,
  });
const visits = (name, label, fields) =>
  timed(name, "id,visit", (row) => [Math.floor(row / 5), label(row % 5)], { time: "visit", group: "id", ...fields });

const TIPS = ROWS.map((row) => `tip_${row}`);
const comb = (step) => TIPS.slice(1).reduce((tree, _, at) => `(${tree}:${step},${at + 2}:${1 + (at % 3)})`, "1");
const NEXUS = `#NEXUS\nbegin trees;\ntranslate\n${TIPS.map((tip, at) => `${at + 1} ${tip}`).join(",\n")}\n;\ntree a = [&R] ${comb(1)};\ntree b = [&R] ${comb(0.1)};\nend;\n`;
const HAC = { standardErrors: { type: "hac", lag: 3 } };
const PHASES = ["start", "early", "middle", "late", "end"];

export const CASES = [
  timed("year, month, day and hour", "year,month,day,hour", (row) => stamp(row).split(/\D/).slice(0, 4)),
  timed("year and month's name, lagged", "year,month", (row) => [2000 + Math.floor(row / 12), MONTHS[row % 12]], {
    formula: "y ~ lag(x)",
  }),
  timed("year and quarter", "year,quarter", (row) => [2000 + (row >> 2), 1 + (row % 4)]),
  timed("date and clock", "date,clock", (row) => stamp(row).split(" ")),
  timed("era dates", "date", (row) =>
    day(row).replace(/2019-0(\d)-0?/, (_, month) => `${month < 5 ? "H31" : "R1"}.${month}.`),
  ),
  visits("numbered visits", (at) => `Week ${[1, 2, 4, 10, 11][at]}`),
  visits("numbered visits, unstructured", (at) => `Week ${[1, 2, 10, 11, 12][at]}`, {
    correlation: { type: "unstructured" },
    filter: 'visit != "Week 12" & visit != "Week 11"',
  }),
  visits("visits in a given order", (at) => PHASES[at], { levels: { visit: PHASES } }),
  download("an event between readings", `stamp,x,y\n2019-04-18 03:30,,`, (row) => [stamp(row), x(row), y(row)].join(), {
    time: "stamp",
    ...HAC,
    formula: "y ~ lag(x)",
  }),
  download("identifiers within arms", "id,arm,x,y", (row) => [row % 6, "ab"[+(row < 30)], x(row), y(row)].join(), {
    group: "arm:id",
    correlation: { type: "exchangeable" },
  }),
  download("magnitudes", "x,y", (row) => [x(row) + ["K", "M", ""][row % 3], y(row)].join(), { formula: "y ~ log(x)" }),
  download("a stacked header", "Price,x,y\nTicker,AAA,AAA\nDate,,", (row) => [day(row), x(row), y(row)].join(), {
    time: "Date",
    ...AR1,
  }),
  download(
    "names among comments, and remarks",
    "# Made up\n#\n# x  y\n#",
    (row) => `${x(row)}  ${y(row)}${row < 9 ? "  Not checked" : ""}`,
  ),
  download(
    "packed dimensions",
    "sex,geo\\time\t2020 \t2021 ",
    (row) => `${"FM"[row % 2]},G${row}\t${x(row)} p\t${y(row)} `,
    {
      read: { unpivot: { from: "2020", to: "2021", names: "year", values: "value" } },
      formula: "value ~ year + sex",
    },
  ),
  download(
    "the second tree of a NEXUS file",
    "tip,x,y",
    (row) => [`tip_${row}`, x(row), y(row)].join(),
    { label: "tip", correlation: { type: "tree", file: "trees.nex", model: "brownian", tree: 2 } },
    { "trees.nex": NEXUS },
  ),
];

CASES.push(
  timed("elapsed times", "elapsed", (row) => `${row >> 2}:${String(15 * (row % 4)).padStart(2, "0")}:00`, {
    formula: "y ~ x + elapsed",
  }),
  download(
    "one of two indicators",
    "year,unit,x,y",
    (row) => [1990 + (row >> 1), row % 2 ? "a" : "b", x(row), y(row)].join(),
    {
      formula: "y ~ lag(x)",
      time: "year",
      filter: 'unit == "a"',
    },
  ),
  download("two factors in the names", "a.1,a.2,b.1,b.2", (row) => [x(row), y(row), x(row + 1), y(row + 2)].join(), {
    formula: "score ~ phase + hour",
    read: { unpivot: { from: "a.1", to: "b.2", names: ["phase", "hour"], values: "score" } },
  }),
);
