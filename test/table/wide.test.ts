import { describe, expect, it } from "vitest";
import { columnsOf, problemOf, read } from "./support";

const WIDE = "town,2019,2020,2021,value\nAby,1,2,..,a\nBro,4,5,6,b\n";

describe("a wide table", () => {
  it.each([
    ["X2019,X2020,X2021", "year"],
    ["2019 [YR2019],2020 [YR2020],2021 [YR2021]", "year"],
    ["2020-01,2020-02,2020-03", "period"],
    ["2020Q1,2020Q2,2020Q3", "period"],
    ["1/22/20,1/23/20,1/24/20", "date"],
    ["Jan,Feb,Mär", "month"],
    ["visit1,visit2,visit3", "visit"],
    ["bp_week_0,bp_week_4,bp_week_8", "week"],
  ])("is recognised by %s", (header, names) => {
    const [from, , to] = header.split(",");
    expect(read(`id,${header}\na,1.5,2,3\nb,6,5,4\n`).report.wide).toEqual({ from, to, names, values: "value" });
  });

  it.each(["x1,x2,x3", "V1,V2,V3", "age,weight,height"])("is not seen in %s", (header) => {
    expect(read(`${header}\n1,2,3\n`).report.wide).toBeUndefined();
  });

  it("becomes long, under names that are free", () => {
    const table = read(WIDE, { unpivot: read(WIDE).report.wide });
    expect(columnsOf(table)).toEqual({
      row: [1, 1, 1, 2, 2, 2],
      town: ["Aby", "Aby", "Aby", "Bro", "Bro", "Bro"],
      value: ["a", "a", "a", "b", "b", "b"],
      year: [2019, 2020, 2021, 2019, 2020, 2021],
      value_2: [1, 2, null, 4, 5, 6],
    });
    expect([...table.lines]).toEqual([2, 2, 2, 3, 3, 3]);
    expect(table.cells(2, 1, 4)).toEqual(["a", "2021", ".."]);
    expect(table.report.wide).toBeUndefined();
  });

  it.each([
    ["2019,2020", [2019, 2020]],
    ["X2019,X2020", ["X2019", "X2020"]],
    ["2019 [YR2019],2020 [YR2020]", [2019, 2020]],
    ["2020Q1,2020Q2", ["2020-01-01", "2020-04-01"]],
    ["visit1,visit2", ["visit1", "visit2"]],
  ])("types the names %s", (header, expected) => {
    const [from, to] = header.split(",");
    expect(columnsOf(read(`id,${header}\na,1,2\n`, { unpivot: { from, to, names: "n", values: "v" } })).n).toEqual(
      expected,
    );
  });

  it.each(["X2019,X2020", "wave_2019,wave_2020"])("reads %s as numbers when told to", (header) => {
    const [from, to] = header.split(",");
    const options = { unpivot: { from, to, names: "n", values: "v" }, columns: { n: "number" } };
    expect(columnsOf(read(`id,${header}\na,1,2\n`, options)).n).toEqual([2019, 2020]);
  });

  it("refuses an unknown column and a name in use", () => {
    const unpivot = { from: "2019", to: "2021", names: "year", values: "v" };
    expect(problemOf(() => read(WIDE, { unpivot: { ...unpivot, to: "2022" } })).code).toBe("unknown-column");
    expect(problemOf(() => read(WIDE, { unpivot: { ...unpivot, names: "town" } })).code).toBe("bad-model");
  });
});
