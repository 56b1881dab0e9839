import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decimalPadding, figureFormat } from "../../webview/sheet/columns";
import { edgesOf, revealing, ROW_HEIGHT, RowScale, TALLEST, visibleColumns } from "../../webview/sheet/geometry";
import { extended, HEADER, moved, only, spans, wholeColumns, wholeRows } from "../../webview/sheet/selection";

const seeded = { seed: 6, numRuns: 200 };

describe("scrolling through rows", () => {
  it("is pixel for pixel while the rows fit in an element", () => {
    const scale = new RowScale(1000, 10 * ROW_HEIGHT);
    expect(scale.scrollHeight).toBe(1000 * ROW_HEIGHT);
    expect(scale.visible(scale.offsetAt(30 * ROW_HEIGHT))).toEqual({ from: 30, to: 40 });
    expect(scale.visible(scale.offsetAt(30 * ROW_HEIGHT + 1))).toEqual({ from: 30, to: 41 });
  });

  it("puts the middle of the scroll bar at the middle of a million rows", () => {
    const scale = new RowScale(1_000_000, 10 * ROW_HEIGHT);
    const middle = (scale.scrollHeight - 10 * ROW_HEIGHT) / 2;
    expect(scale.visible(scale.offsetAt(middle))).toEqual({ from: 499_995, to: 500_005 });
  });

  it("reaches the first row and the last, and draws only a window's worth, for any table", () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 30_000_000 }), fc.integer({ min: 30, max: 2000 }), (count, height) => {
        const scale = new RowScale(count, height);
        // A zoomed browser stops a fraction of a pixel short.
        const bottom = scale.visible(scale.offsetAt(Math.max(0, scale.scrollHeight - height - 0.6)));
        expect(scale.scrollHeight).toBeLessThanOrEqual(TALLEST);
        expect(scale.visible(scale.offsetAt(0)).from).toBe(0);
        expect(bottom.to).toBe(count);
        expect(bottom.to - bottom.from).toBeLessThanOrEqual(height / ROW_HEIGHT + 2);
      }),
      seeded,
    );
  });

  it("moves no further than it must to reveal a cell", () => {
    expect(revealing(100, 50, 110, 130)).toBe(100);
    expect(revealing(100, 50, 80, 100)).toBe(80);
    expect(revealing(100, 50, 160, 180)).toBe(130);
    expect(revealing(100, 50, 200, 300)).toBe(200);
  });
});

describe("scrolling through columns", () => {
  it("draws just the columns that meet the window", () => {
    const widths = fc.array(fc.integer({ min: 40, max: 280 }), { minLength: 1, maxLength: 60 });
    fc.assert(
      fc.property(widths, fc.nat(), fc.integer({ min: 1, max: 1500 }), (all, anywhere, width) => {
        const edges = edgesOf(all);
        const left = anywhere % edges.at(-1);
        const meeting = [...all.keys()].filter((at) => edges[at] <= left + width && edges[at + 1] > left);
        expect(visibleColumns(edges, left, width)).toEqual({ from: meeting[0], to: meeting.at(-1) + 1 });
      }),
      seeded,
    );
  });

  it("draws none where there are none", () => {
    expect(visibleColumns(edgesOf([]), 0, 500)).toEqual({ from: 0, to: 0 });
  });
});

describe("the keyboard", () => {
  const size = { rows: 100, columns: 5, page: 12 };

  it.each([
    ["ArrowDown", false, 11, 2],
    ["ArrowUp", true, 0, 2],
    ["ArrowRight", true, 10, 4],
    ["PageDown", false, 22, 2],
    ["PageUp", false, 0, 2],
    ["Home", false, 10, 0],
    ["End", true, 99, 4],
  ])("%s (with Ctrl: %s) goes from row 10, column 2 to row %i, column %i", (key, far, position, column) => {
    expect(moved({ position: 10, column: 2 }, key, far, size)).toEqual({ position, column });
  });

  it("steps up into the headers and no further", () => {
    expect(moved({ position: 0, column: 1 }, "ArrowUp", false, size).position).toBe(HEADER);
    expect(moved({ position: HEADER, column: 1 }, "ArrowUp", false, size).position).toBe(HEADER);
  });

  it("leaves other keys to the editor", () => {
    expect(moved({ position: 0, column: 0 }, "PageDown", true, size)).toBeUndefined();
    expect(moved({ position: 0, column: 0 }, "z", true, size)).toBeUndefined();
  });

  it("selects the rectangle between two corners, and widens it to whole rows or columns", () => {
    const selection = extended(only({ position: 7, column: 3 }), { position: 4, column: 1 });
    expect(spans(selection)).toEqual({ rows: { from: 4, to: 8 }, columns: { from: 1, to: 4 } });
    expect(spans(wholeRows(selection, size)).columns).toEqual({ from: 0, to: 5 });
    expect(spans(wholeColumns(selection, size)).rows).toEqual({ from: HEADER, to: 100 });
  });
});

describe("figures in a column", () => {
  it("share their decimals, and a rounded zero has no sign", () => {
    const format = figureFormat({ typical: 3.2, largest: 120 }, 4);
    expect([120, -3.21234, -1e-9].map(format)).toEqual(["120.000", "-3.212", "0.000"]);
  });

  it("turn scientific before they would all round to zero", () => {
    expect(figureFormat({ typical: 2e-12, largest: 1e-11 }, 3)(2.345e-12)).toMatch(/^2\.3[45]e-12$/);
  });

  it("are padded to put the file's decimal marks in line", () => {
    const profile = { lengths: { whole: 2, fraction: 4 } };
    expect(["1,234", "12,5", "7"].map((text) => decimalPadding(text, ",", profile))).toEqual([0, 2, 4]);
  });
});
