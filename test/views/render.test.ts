import { DOMParser, parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { labelled, roundTicks, rulerOf } from "../../src/report/plots/axes";
import { PAPER } from "../../src/report/plots/palette";
import { renderPicture } from "../../src/report/plots/render";

const labels = (ticks, kind) => labelled(ticks, kind).map(({ label }) => label);

function render(chart) {
  const { document } = parseHTML("<html></html>");
  const picture = { title: "Title", guide: "", notes: ["Thinned."], charts: [chart] };
  const { svg, targets } = renderPicture(picture, { document, palette: PAPER, width: 640, captioned: true });
  const read = new DOMParser().parseFromString(svg.outerHTML, "image/svg+xml");
  return { svg, read, targets, texts: [...read.querySelectorAll("text")].map((text) => text.textContent) };
}

describe("axes", () => {
  it("have round ticks without floating-point dust", () => {
    expect(roundTicks([0.05, 0.74], 7)).toEqual([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
    expect(roundTicks([0.8, 3.2], 10, 1)).toEqual([1, 2, 3]);
  });

  it("label years without a comma, and a column of ticks alike", () => {
    expect(labels([1990, 2000])).toEqual(["1990", "2000"]);
    expect(labels([5000, 10000])).toEqual(["5,000", "10,000"]);
    expect(labels([-0.5, 0, 1])).toEqual(["−0.5", "0.0", "1.0"]);
    expect(labels([0.05, 0.1], "share")).toEqual(["5%", "10%"]);
    expect(labels([0, 2e-7])).toEqual(["0", "2e−7"]);
  });

  it("step by 1, 2 and 5 on a short log scale", () => {
    const chart = { x: { label: "", kind: "log", include: [10, 500] }, layers: [] };
    expect(rulerOf(chart, "x", 8).ticks.map(({ at }) => at)).toEqual([10, 20, 50, 100, 200, 500]);
  });
});

describe("a picture as SVG", () => {
  const points = { mark: "points", tone: "data", x: [0, 3653], y: [1, 2], rows: [7, 3], lines: [9, 5] };

  it("shows dates as dates", () => {
    const { texts } = render({ x: { label: "day", kind: "date" }, y: { label: "y" }, layers: [points] });
    expect(texts).toEqual(expect.arrayContaining(["1970", "1980", "Title", "Thinned."]));
  });

  it("labels every tick of a log scale", () => {
    const { texts } = render({
      x: { label: "", kind: "log" },
      y: { label: "" },
      layers: [{ ...points, x: [15, 900] }],
    });
    expect(texts).toEqual(expect.arrayContaining(["20", "50", "100", "200", "500"]));
  });

  it("knows where it drew each row", () => {
    const { read, targets } = render({ x: { label: "x" }, y: { label: "y" }, layers: [points] });
    const circles = [...read.querySelectorAll("circle")];
    const [left, top] = circles[0].parentElement.parentElement.getAttribute("transform").match(/\d+/g).map(Number);
    expect(targets.map(({ row }) => row)).toEqual([7, 3]);
    for (const [at, circle] of circles.entries()) {
      expect(left + Number(circle.getAttribute("cx"))).toBeCloseTo(targets[at].left, 1);
      expect(top + Number(circle.getAttribute("cy"))).toBeCloseTo(targets[at].top, 1);
    }
  });

  it("keeps names as text, and has nothing that a content security policy would refuse", () => {
    const name = '<img onerror="a&b">';
    const layers = [{ ...points, y: [0, 0], name }];
    const { svg, read, texts } = render({ heading: name, x: { label: name }, y: { label: "", names: [name] }, layers });
    expect(texts.filter((text) => text === name)).toHaveLength(4);
    expect(read.querySelectorAll("img, style, [style]")).toHaveLength(0);
    expect(svg.outerHTML).not.toContain("<img");
  });
});
