import { describe, expect, it } from "vitest";
import { findColumn } from "../../src/core/table/names";
import { codesOf, columnsOf, problemOf, read } from "./support";

const ROWS = "1.5,10\n2.5,20\n3.5,30\n4.5,40\n5.5,50\n";
const PLAIN = `size,price\n${ROWS}`;
const SIZES = [1.5, 2.5, 3.5, 4.5, 5.5];
const PRICES = [10, 20, 30, 40, 50];
const TOWNS = "Aby,1.5,10\nBro,2.5,20\nCal,3.5,30\nDun,4.5,40\nEly,5.5,50\n";
const reasons = (table) => table.report.leftOut.map(({ from, to, reason }) => `${from}-${to} ${reason}`);

describe("the same table", () => {
  it.each(
    Object.entries({
      "Windows line ends": PLAIN.replaceAll("\n", "\r\n"),
      "CR alone": PLAIN.replaceAll("\n", "\r"),
      "mixed line ends": "size,price\r\n1.5,10\n2.5,20\r3.5,30\r\n4.5,40\n5.5,50",
      "double spacing": PLAIN.replaceAll("\n", "\r\r\n"),
      "a DOS end of file": `${PLAIN}\x1a`,
      "semicolons and decimal commas": PLAIN.replaceAll(",", ";").replaceAll(".", ","),
      "spaces and decimal commas": PLAIN.replaceAll(",", "   ").replaceAll(".", ","),
      "tabs and spaces for alignment": "size\t\tprice\n1.5\t10\n2.5 \t\t20\n3.5  30\n4.5\t40\n5.5\t\t\t50\n",
      bars: PLAIN.replaceAll(",", " | "),
      "a declared separator": `sep=~\n${PLAIN.replaceAll(",", "~")}`,
      "padded quotes": PLAIN.replace(/[^,\n]+/g, ' "$&" '),
      "a separator after every row": PLAIN.replaceAll("\n", ",\n"),
      "a separator after the data rows": `size,price\n${ROWS.replaceAll("\n", ",\n")}`,
      "a separator after the header": `size,price,\n${ROWS}`,
      "a separator after one row": PLAIN.replace("30", "30,"),
      "a title": `House prices\n${PLAIN}`,
      "a title with a comma": `House prices, by size\n${PLAIN}`,
      "a title with a year": `House prices, 2020\n\n${PLAIN}`,
      "a padded title": `House prices,\n,\n${PLAIN}`,
      "a title with an open quote": `"House prices\n${PLAIN}`,
      metadata: `Source,Registry\nYear,2020\nRows,5\n\n${PLAIN}`,
      "an instrument's settings": `${[..."abcdefghijklmn"].map((key) => `Gain ${key},2.5\n`).join("")}\n${PLAIN}`,
      "metadata with no gap": `Source,Registry\n${PLAIN}`,
      "a long preamble": `${"# a remark, and another; 1, 2, 3\n".repeat(3000)}${PLAIN}`,
      "a commented header": `# made up\n# ${PLAIN}`,
      "a commented header with spaces": `# ${PLAIN.replaceAll(",", " ")}`,
      "a comment inside": PLAIN.replace("3.5", "# moved, then weighed again\n3.5"),
      "a comment under the header": `size,price\n# as sold\n${ROWS}`,
      units: `size,price\nm2,EUR\n${ROWS}`,
      "units in brackets": `size,price\n[m],(1000)\n${ROWS}`,
      "a rule": `size  price\n----  -----\n${ROWS.replaceAll(",", "  ")}`,
      "group names above": `House,\n${PLAIN}`,
      "notes below": `${PLAIN}\nPrices are rounded, and may be revised, as usual.\nSource: made up\n`,
      "padded notes": `${PLAIN}Source: made up,\n`,
      "a legend": `${PLAIN}\nSpecial value\n:,not available\n`,
      "a code fence": `\`\`\`csv\n${PLAIN}\`\`\`\n`,
      "a second table": `${PLAIN}\na,b,c\n${"1,2,3\n".repeat(50)}`,
      "a second table with no gap": `${PLAIN}Annual\nyear,price\n2020,1\n2021,2\n`,
      "two files joined": PLAIN.replace("3.5", "\ufeffsize,price\n3.5").replace("5.5", "size,price\n5.5"),
      totals: `${PLAIN}Total,150\n`,
      "statistics below": `${PLAIN}Mean,30\nSD,15.8\n`,
      "a sum with no label": `${PLAIN},150\n`,
      "each line in quotes": PLAIN.replace(/.+/g, '"$&"'),
      "another program's separators after each line": PLAIN.replaceAll("\n", ";;\n"),
      "remarks after %": `% made up\n% today\n${PLAIN.replaceAll(",", " ")}`,
      "commented names and units": `#size price\n#m2 EUR\n${ROWS.replaceAll(",", " ")}`,
    }),
  )("is read from a file with %s", (_, text) => {
    expect(columnsOf(read(text))).toEqual({ size: SIZES, price: PRICES });
  });

  it.each(
    Object.entries({
      "R's row names": `"size" "price"\n${TOWNS.replace(/^\w+/gm, '"$&"').replaceAll(",", " ")}`,
      "unquoted row names": `size,price\n${TOWNS}`,
      "pandas' index": `,size,price\n${TOWNS}`,
      "two header rows": `Place,Figures,\ntown,size,price\n${TOWNS}`,
      "repeated group names": `Place,Figures,Figures\ntown,size,price\n${TOWNS}`,
      "units that are dashes": `town,size,price\n,-,-\n${TOWNS}`,
      "units in words": `town,size,price\n,acres,guineas\n${TOWNS}`,
      "questions under the names": `town,size,price\nWhere is it?,How large is it?,What did it cost?\n${TOWNS}`,
      "numeric metadata": `Station,North\nLat,52\nLon,13\nHeight,30\nZone,1\nYear,2020\n\ntown,size,price\n${TOWNS}`,
      "padded numeric metadata": `Lat,52,\nLon,13,\nHeight,30,\n,,\ntown,size,price\n${TOWNS}`,
      "a note that looks like a row": `town,size,price\n${TOWNS}Source: registry, 2020, 2021\n`,
      Markdown: `| town | size | price |\n|---|--:|--:|\n${TOWNS.replaceAll(",", " | ").replace(/.+/g, "| $& |")}`,
      "a database's output": ` town | size | price\n------+------+------\n${TOWNS.replaceAll(",", " | ")}(5 rows)\n`,
      "commas inside a tab file's labels": `unit,geo\\time\tsize \tprice \n${TOWNS.replaceAll(",", " \t").replace(/^\w/gm, "PC,$&")}`,
      "commas inside a semicolon file's labels": `town;size;price\n${TOWNS.replaceAll(",", ";").replaceAll(".", ",").replace(/^\w/gm, "Upper, $&")}`,
      "statistics below": `town,size,price\n${TOWNS},,\nn,5,5\nMean,3.5,30\nStd. Dev.,1.6,15.8\nMax,5.5,50\n`,
      "means with no label": `town,size,price\n${TOWNS}\n,3.5,30\n`,
      subtotals: `town,size,price\n${TOWNS.replace(/^(\w+)(.*)/gm, "$&\n$1 Total$2")}Grand Total,17.5,150\n`,
      "aligned labels with spaces": `town        size  price\n${TOWNS.replaceAll(",", "   ").replace(/^\w/gm, "Upper $&")}`,
    }),
  )("is read beside a column of labels, with %s", (_, text) => {
    expect(columnsOf(read(text))).toMatchObject({ size: SIZES, price: PRICES });
  });
});

describe("between spaces", () => {
  it.each([
    ["town     people\nAby       1 200\nBro       3 400\n", { town: ["Aby", "Bro"], people: [1200, 3400] }],
    ["town people\nAby 1,200\nBro 3,400\n", { town: ["Aby", "Bro"], people: [1200, 3400] }],
    ["      a   b\nAby   1 200\nBro   3 400\n", { V1: ["Aby", "Bro"], a: [1, 3], b: [200, 400] }],
  ])("thousands are told from cells in %j", (text, columns) => {
    expect(columnsOf(read(text))).toEqual(columns);
  });
});

describe("descriptions of each series", () => {
  const MONTHS = SIZES.map((size, at) => `2020-0${at + 1},${size},${PRICES[at]}\n`).join("");

  it.each(
    Object.entries({
      "under the names": "month,size,price\nCode,1001,1002\nLast update,2024-01-17,2024-01-17\nPeriod,,\n",
      "above the names":
        "Title,Floor,Cost\nKind,Mean,Mean\nScale,1,1\nSource,Us,Us\nIssued,1 May 2024,1 May 2024\nmonth,size,price\n",
      "with counts and dates":
        "Kind,Mean,Mean\nMonth,3,3\nStart,Sep-1948,Sep-1948\nEnd,Dec-2023,Dec-2023\nNo. Obs,5,5\nSeries ID,size,price\n",
      "as field formats": "month,size,price\n7d,14n,14n\n",
      "from a logger": "LOG,station,1234,v2,a,b,5678,hourly\nmonth,size,price\n,m2,EUR\n",
    }),
  )("are left out: %s", (_, top) => {
    expect(columnsOf(read(top + MONTHS))).toMatchObject({ size: SIZES, price: PRICES });
  });

  it("are not seen in one first row with a word for its date", () => {
    expect(read(`month,size,price\nunknown,1,2\n${MONTHS}`).rowCount).toBe(6);
  });

  it("are not seen in a header of visits", () => {
    expect(read("Title\nid,1,2,3\n7,5.5,4,6\n8,3.5,2,9\n9,1,7,2\n").names).toEqual(["id", "1", "2", "3"]);
  });
});

describe("what is left out", () => {
  it("is listed with its lines, and rows keep the file's own", () => {
    const table = read('Prices\n# made up\n\nsize,note\nm2,\n1,"two\nlines"\n\n2,b\n\nSource: none\n');
    expect(reasons(table)).toEqual([
      "1-1 title",
      "2-2 comments",
      "3-3 empty rows",
      "5-5 units",
      "8-8 empty rows",
      "11-11 notes",
    ]);
    expect([table.report.headerLine, ...table.lines]).toEqual([4, 6, 9]);
    expect(table.warnings).toEqual([]);
  });

  it.each(
    Object.entries({
      "a second table": `${PLAIN}\nsize,price\n1,2\n`,
      totals: `${PLAIN}Total,150\n`,
      "a row of means": `town,size,price\n${TOWNS}Average,3.5,30\n`,
      "a row turned into a comment": PLAIN.replace("3.5", "#3.5"),
      "a first row of words": `size,price\nlost,broken\n${ROWS}`,
      "a last row of words": `${PLAIN}lost,broken\n`,
      "a heading among the rows": PLAIN.replace("3.5", "Large houses\n3.5"),
      "rows between two ditto marks": 'size,price,note\n1,2,a\n3,4,"\n5,6,"\n7,8,b\n',
    }),
  )("gets a warning where it could be data: %s", (_, text) => {
    expect(codesOf(read(text))).toEqual(["lines-left-out"]);
  });

  it("is not a few rows under an empty line, but those are pointed out", () => {
    const table = read(`town,size,price\n${TOWNS}\nslope,10,\n`);
    expect([table.rowCount, table.warnings]).toMatchObject([6, [{ code: "suspect-total", lines: [8] }]]);
  });

  it.each(
    Object.entries({
      "a typing error in the first row": `town,price\nAby,l0\nBro,20\nCal,30\n`,
      "a typing error in the last row": `town,price\nAby,10\nBro,20\nCal,3O\n`,
      "a word in the first row": `town,price\nAby,approx 10\nBro,20\nCal,30\n`,
      "a word in the last row": `town,price\nAby,10\nBro,20\nCal,unknown\n`,
      "missing values first and last": "size,price\nNA,NA\n1,2\n..,..\n",
      "labels with no values": "town,size,price\nAby,,\nBro,1,2\nCal,,\n",
      "labels that start with #": "colour,size\n#ff0000,1\n#00ff00,2\n#0000ff,3\n",
      "a spreadsheet error first": "size,price\n#N/A,1\n2,3\n#DIV/0!,4\n",
      "Total as a level": "sex,count\nTotal,3\nMale,1\nTotal,5\n",
      "Average as a level": "grade,count\nPoor,3\nGood,1\nAverage,5\n",
      "statistics as names": "name,age\nAda,3\nMin,1\nMax,5\n",
      "nothing but statistics": "figure,value\nMean,3\nSD,1\nMax,5\n",
      "one column of names with commas": 'name\n"Lee, Ada"\n"Wu, Bo"\n"Orr, Cy"\n',
      "rows of years": "born,died\n1901,1920\n1902,1980\n1903,1915\n",
      "no numbers at all": "name,team\nAda,red\nBo,blue\nCy,red\n",
      "one column": "size\n1\n2\n3\n",
      "one column with decimal commas": "size\n1,5\n2\n3,25\n",
      "one column of dates": "day\n1 May 2020\n2 May 2020\n3 May 2020\n",
    }),
  )("is never a row: %s", (_, text) => {
    const table = read(text);
    expect([...table.lines]).toEqual([2, 3, 4]);
    expect(table.names).toEqual(text.split("\n")[0].split(","));
  });
});

describe("names", () => {
  it("are trimmed, filled in and made distinct", () => {
    expect(read(' a ,,a,a_2,"two\nlines",__proto__\n1,2,3,4,5,6\n').names).toEqual([
      "a",
      "V2",
      "a_3",
      "a_2",
      "two lines",
      "__proto__",
    ]);
  });

  it("may be x, which among figures stands for none", () => {
    expect(read(`n,5\nlevel,0.9\n\nx,y\n${ROWS}`).names).toEqual(["x", "y"]);
    expect(read(`${PLAIN}\nx,y\n1,2\n3,4\n`).rowCount).toBe(5);
  });

  it("are V1, V2 … with no header", () => {
    expect(read("1990,2001\n1991,2130\n1992,2250\n").rowCount).toBe(3);
    expect(columnsOf(read(ROWS))).toEqual({ V1: SIZES, V2: PRICES });
    expect(read(`Some houses\n${TOWNS}`).rowCount).toBe(5);
    expect(read("1,2,3\n4,5,6\n7,8,9\n").rowCount).toBe(3);
  });

  it.each(["town,2019,2020", "town,2020Q1,2020Q2", "town,1,2", ",0,1", "town,2019,change"])(
    "may be numbers: %s",
    (header) => {
      const table = read(`Title\n${header}\n${TOWNS}`);
      expect([table.report.headerLine, table.rowCount]).toEqual([2, 5]);
    },
  );

  it("are matched in another case or Unicode form when only one fits", () => {
    const table = read("Größe,x,X\n1,2,3\n");
    expect([" GRO\u0308ßE", "X", "y"].map((name) => findColumn(table, name))).toEqual(["Größe", "X", undefined]);
    expect(findColumn(read("ab,AB\n1,2\n"), "Ab")).toBeUndefined();
  });
});

describe("overrides", () => {
  it("choose the header's line, and so the second table", () => {
    expect(columnsOf(read(`${PLAIN}\na,b,c\n1,2,3\n`, { headerLine: 8 }))).toEqual({ a: [1], b: [2], c: [3] });
    expect(read(PLAIN, { headerLine: 0 }).rowCount).toBe(6);
    expect(read(ROWS, { headerLine: 1 }).names).toEqual(["1.5", "10"]);
  });

  it("choose the separator", () => {
    expect(read("a:b\n1:2\n", { separator: ":" }).names).toEqual(["a", "b"]);
  });

  it.each([{ separator: "ab" }, { separator: '"' }, { encoding: "klingon" }])(
    "are refused when unusable: %o",
    (options) => {
      expect(problemOf(() => read(PLAIN, options))).toMatchObject({ code: "bad-model", field: "read" });
    },
  );
});

describe("quotes", () => {
  it.each([
    ['"a, ""b"""', 'a, "b"'],
    ['5" pipe', '5" pipe'],
    ['"Big" Jim', '"Big" Jim'],
    ['"say "hi" now"', 'say "hi" now'],
    ['"say \\"hi\\""', 'say "hi"'],
    ['"two\r\nlines"', "two\nlines"],
  ])("%s", (written, meant) => {
    expect(columnsOf(read(`note,x\n"a",1\n${written},2\n"b",3\n`))).toEqual({ note: ["a", meant, "b"], x: [1, 2, 3] });
  });
});

describe("damage", () => {
  it.each([
    ["an extra cell", PLAIN.replace("30", "1,030"), 4],
    ["an extra cell that pushes an empty one out", "x,y,note\n1,2,a\n3,4,\n5,1,006,\n7,8,\n", 4],
    ["unquoted decimal commas in every row", "x,y\n7,1,5\n8,2,25\n9,3,75\n", 2],
    ["an open quote", PLAIN.replace("3.5", '"3.5'), 4],
    ["an open quote on the last line", `${PLAIN}6.5,"60`, 7],
    ["an open quote before other quotes", 'x,note\n1,"a"\n2,"b\n3,"c"\n', 3],
    ["a skipped cell between spaces", "a b c\n1 2 3\n4 6\n7 8 9\n", 3],
  ])("%s is refused with its line", (_, text, line) => {
    expect(problemOf(() => read(text))).toMatchObject({ code: "bad-file", lines: [line] });
  });

  it.each([
    ["", /empty/],
    [" \n,,\n", /empty/],
    ["size,price\n", /no rows/],
    ["PK\x03\x04\x14", /save it as CSV/],
    ["<!DOCTYPE html>\n<p>Not found</p>", /web page/],
    ['[{"size": 1}]', /JSON/],
    [`${"x,".repeat(20_001)}x\n${"1,".repeat(20_001)}1\n`, /limit is 20,000/],
  ])("is no table: case %#", (text, message) => {
    expect(problemOf(() => read(text)).message).toMatch(message);
  });

  it("pads a short row, and says so", () => {
    const table = read("a,b,c\n1,2,3\n4,5\n6,7,8\n");
    expect(columnsOf(table).c).toEqual([3, null, 8]);
    expect(table.warnings).toMatchObject([{ code: "short-rows", lines: [3] }]);
  });
});
