import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { AitkenError } from "../../src/core/problems";
import { readMatrix } from "../../src/core/table/matrix";
import { Records } from "../../src/core/table/records";
import { scan } from "../../src/core/table/scan";
import { bytesOf, columnOf, columnsOf, contents, read, SEED } from "./support";

const holds = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: SEED, numRuns });

const LABELS = ["north", "São Paulo", "a, b", "c; d", 'the "old" one', "two\nlines", "東京", "x|y", "St. John's"];
const VALUES = {
  number: fc.integer({ min: -1e9, max: 1e9 }).map((cents) => (10 * cents + 5) / 100),
  count: fc.nat(900),
  date: fc.integer({ min: -20_000, max: 30_000 }).map((day) => new Date(day * 864e5).toISOString().slice(0, 10)),
  category: fc.constantFrom(...LABELS),
};

/** The first column is a complete one of numbers, so that no row is empty and the decimal mark shows. */
const tables = fc
  .tuple(
    fc.array(fc.constantFrom(...Object.keys(VALUES)), { minLength: 1, maxLength: 5 }),
    fc.integer({ min: 3, max: 30 }),
  )
  .chain(([kinds, rows]) => {
    const column = (kind, cell) =>
      fc
        .tuple(VALUES[kind], fc.array(cell, { minLength: rows, maxLength: rows }))
        .map(([last, cells]) => ({ kind, cells: [...cells, last] }));
    return fc.tuple(column("number", VALUES.number), ...kinds.map((kind) => column(kind, fc.option(VALUES[kind]))));
  });

const dialects = fc.record({
  separator: fc.constantFrom(",", ";", "\t", "|", " "),
  decimal: fc.constantFrom(".", ","),
  thousands: fc.constantFrom("", "other", "\u00a0", "'"),
  minus: fc.constantFrom("-", "−"),
  missing: fc.constantFrom("", "NA"),
  dates: fc.constantFrom("iso", "slashes", "names"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  padding: fc.constantFrom("", " "),
  quoteAll: fc.boolean(),
  above: fc.constantFrom([], ["A made-up table"], ["# one, two", "# three", ""]),
  below: fc.constantFrom([], [""], ["", "Source: made up"]),
  encoding: fc.constantFrom("utf-8", "marked", "utf16le"),
});

function spell(kind, value, { decimal, thousands, minus, missing, dates }) {
  if (value === null) return missing;
  if (kind === "category") return value;
  if (kind === "date") {
    if (dates === "names") return new Date(value).toUTCString().slice(5, 16);
    return dates === "iso" ? value : value.replaceAll("-", "/");
  }
  const [whole, fraction] = String(value).split(".");
  const mark = thousands === "other" ? { ".": ",", ",": "." }[decimal] : thousands;
  return whole.replace(/\B(?=(\d{3})+$)/g, mark).replace("-", minus) + (fraction ? decimal + fraction : "");
}

function write(columns, dialect) {
  const { separator, padding } = dialect;
  const needsQuotes = (cell) =>
    dialect.quoteAll || cell.includes(separator) || /["\n]/.test(cell) || (!cell && separator === " ");
  const quote = (cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const line = (cells) => cells.map((cell) => padding + quote(cell) + padding).join(separator);
  const rows = columns[0].cells.map((_, row) =>
    line(columns.map(({ kind, cells }) => spell(kind, cells[row], dialect))),
  );
  const text = [...dialect.above, line(columns.map((_, at) => `c${at}`)), ...rows, ...dialect.below].join(
    dialect.lineEnd,
  );
  return dialect.encoding === "utf-8"
    ? Buffer.from(text)
    : Buffer.from(`\ufeff${text}`, dialect.encoding === "marked" ? "utf8" : "utf16le");
}

describe("a random table", () => {
  it("reads back the same in any dialect", () => {
    holds(500, tables, dialects, (columns, dialect) => {
      const expected = Object.fromEntries(columns.map(({ cells }, at) => [`c${at}`, cells]));
      expect(columnsOf(read(write(columns, dialect)))).toEqual(expected);
    });
  });

  it("gives a table or a coded error when its bytes are damaged", () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf('",;\n\r\t #')));
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(20), fc.array(byte, { maxLength: 3 })), { maxLength: 6 });
    const options = fc.record({ headerLine: fc.nat(5), separator: fc.constantFrom(",", " ") }, { requiredKeys: [] });
    holds(600, tables, dialects, edits, options, (columns, dialect, changes, chosen) => {
      const bytes = [...write(columns, dialect)];
      for (const [at, length, inserted] of changes) bytes.splice(at % (bytes.length + 1), length, ...inserted);
      const asTable = () => {
        const table = read(Uint8Array.from(bytes), chosen);
        for (const cells of Object.values(columnsOf(table))) expect(cells).toHaveLength(table.rowCount);
        for (const name of table.names) expect(table.column(name).warnings).toBeInstanceOf(Array);
      };
      for (const work of [asTable, () => readMatrix(Uint8Array.from(bytes))]) {
        try {
          work();
        } catch (error) {
          if (!(error instanceof AitkenError)) throw error;
        }
      }
    });
  });
});

describe("the fast path", () => {
  function expectSameCells(text, separator) {
    const records = new Records(bytesOf(text), separator);
    const rows = Int32Array.from(records.filled(0, Infinity));
    const targets = [0, 2, 3].map((first) => ({ first, count: 1, expected: "category" }));
    const scanned = scan(records, rows, ".", targets, () => undefined);
    const split = Array.from(rows, (record) => records.cells(record));
    expect(Array.from(rows, (record) => records.widths[record])).toEqual(split.map((cells) => cells.length));
    for (const [at, { codes = [], texts }] of scanned.entries()) {
      expect(Array.from(codes, (code) => texts[code - 1])).toEqual(
        split.map((cells) => cells[targets[at].first] ?? ""),
      );
    }
    return records;
  }

  it("splits any text as papaparse does", () => {
    const pieces = fc.constantFrom(",", ",", '"', '""', " ", "\t", "\n", "\r", "a", "é", "1.5", "some longer text");
    holds(
      3000,
      fc.array(pieces, { maxLength: 25, size: "max" }),
      fc.constantFrom(",", "\t", " "),
      (parts, separator) => {
        expectSameCells(parts.join(""), separator);
      },
    );
  });

  it("does so wherever a chunk ends", () => {
    const row = '1,"a\r\n""b""",c,d\r\n';
    for (let shift = 0; shift < row.length; shift++) {
      const records = expectSameCells(`${"x".repeat(131_000 + shift)}\n${row.repeat(10)}"${"y".repeat(300_000)}"`, ",");
      expect([records.count, records.lines[11]]).toEqual([12, 22]);
    }
  });

  it("rounds every number as Number does", () => {
    const digits = fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength: 22, size: "max" });
    const written = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
      fc
        .tuple(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), fc.nat(19))
        .map(([value, places]) => value.toExponential(places)),
      fc.tuple(digits, fc.nat(22), fc.option(fc.integer({ min: -340, max: 320 }))).map(([all, mark, power]) => {
        return `${all.slice(0, mark)}.${all.slice(mark)}${power === null ? "" : `E${power}`}`;
      }),
    );
    const halfway = [
      "9007199254740993e0",
      "900719925474099.25",
      "1e23",
      "2.2250738585072011e-308",
      "1.7976931348623158e308",
      "-0",
    ];
    const cells = [...halfway, ...fc.sample(written, { seed: SEED, numRuns: 30_000 })];
    expect([...columnOf(cells, { decimal: "." }).values]).toEqual(cells.map(Number));
  });

  it("counts days as Date does", () => {
    const times = fc
      .sample(fc.integer({ min: -1e9, max: 1e9 }), { seed: SEED, numRuns: 3000 })
      .map((step) => step * 30);
    const cells = times.map((seconds) => new Date(seconds * 1000).toISOString().replace(".000", ""));
    expect([...columnOf(cells).values]).toEqual(times.map((seconds) => seconds / 86_400));
  });
});

describe("the machine", () => {
  afterEach(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });

  it.each(["America/New_York", "Pacific/Kiritimati"])("does not matter: time zone %s", (zone) => {
    vi.stubEnv("TZ", zone);
    const cells = ["10 Mar 2024 02:30", "3 Nov 2024", "2024-W01"];
    expect(contents(columnOf(cells))).toEqual(["2024-03-10 02:30:00", "2024-11-03", "2024-01-01"]);
  });

  it("does not matter: its locale is never asked", () => {
    const spies = [
      ...["localeCompare", "toLocaleLowerCase", "toLocaleUpperCase"].map((name) => vi.spyOn(String.prototype, name)),
      ...[Number, Date].map((type) => vi.spyOn(type.prototype, "toLocaleString")),
      ...["Collator", "NumberFormat", "DateTimeFormat"].map((name) => vi.spyOn(Intl, name)),
    ];
    holds(20, tables, dialects, (columns, dialect) => void columnsOf(read(write(columns, dialect))));
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });
});
