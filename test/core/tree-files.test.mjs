import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AitkenError, attempt } from "../../src/core/problems";
import { simulated } from "../support/datasets.mjs";
import { expectFigures, figuresOf } from "../support/figures.mjs";
import { expectRefusal, fit, notFinite } from "../support/fit.mjs";

const correlation = { type: "tree", file: "tree.nwk", model: "brownian" };
const sample = (seed) => {
  const { rows, files } = simulated(seed, { visits: 8 }, { label: "name", correlation });
  return { rows, newick: files["tree.nwk"].trim() };
};
const fitOn = (rows, text, fields) =>
  fit(rows, { label: "name", correlation: { ...correlation, ...fields } }, { "tree.nwk": text });
const TIPS = Array.from({ length: 8 }, (_, tip) => `row${tip}`);

function nexus(newicks, { naming = "translate", gap = "\n" } = {}) {
  const numbered = (newick) => (naming === "names" ? newick : newick.replace(/row(\d+)/g, (_, tip) => Number(tip) + 1));
  return [
    "#NEXUS\n[made up; it's a test]",
    `BEGIN TAXA; DIMENSIONS NTAX=8; TAXLABELS ${TIPS.join(gap)}; END;`,
    "begin notes; text taxon=1 text='tree x = (a;b)'; end;",
    "Begin trees;",
    naming === "translate" ? `Translate${gap}${TIPS.map((name, tip) => `${tip + 1} '${name}'`).join(`,${gap}`)};` : "",
    ...newicks.map((newick, at) => `tree * STATE_${at} [&lnP=-1.5,x={1,2}] = [&R] ${numbered(newick)}`),
    "End;",
  ].join(gap);
}

describe("NEXUS", () => {
  const styles = fc.record({
    naming: fc.constantFrom("translate", "names", "places"),
    gap: fc.constantFrom(" ", "\r\n\t", " [a [b]] "),
  });

  test("gives the figures of the same tree in Newick", () => {
    const property = fc.property(fc.nat(1000), styles, (seed, style) => {
      const { rows, newick } = sample(seed);
      expectFigures(fitOn(rows, nexus([newick], style)), figuresOf(fitOn(rows, newick)), 0);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test("gives a result or a coded error when damaged", () => {
    const { rows, newick } = sample(1);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(9), fc.constantFrom("", ..."();,=[]'\"*:", "tree", "end;")), {
      maxLength: 3,
    });
    const property = fc.property(edits, (changes) => {
      const text = [...nexus([newick, newick])];
      for (const [at, length, inserted] of changes) text.splice(at % text.length, length, inserted);
      const outcome = attempt(() => fitOn(rows, text.join(""), { tree: 2 }));
      if (outcome instanceof AitkenError) expect(outcome.message).not.toMatch(/undefined|\[object/);
      else expect(notFinite(outcome)).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test.each([
  ["NEXUS", nexus],
  ["Newick", (newicks) => newicks.join("\n")],
])("one of several trees in %s must be chosen", (_, write) => {
  const { rows, newick } = sample(2);
  const text = write([sample(3).newick, newick]);
  const { remedies } = expectRefusal(() => fitOn(rows, text), "bad-file", "2 trees");
  expectFigures(fitOn(rows, text, remedies[1].patch.correlation), figuresOf(fitOn(rows, newick)), 0);
  expectRefusal(() => fitOn(rows, text, { tree: 3 }), "bad-file", "from 1 to 2");
});

describe("branches of no length", () => {
  const { rows } = sample(4);
  const tree = (length) =>
    `(((row0:${length},row1:${length}):2,(row2:1,row3:1):1):1,((row4:1,row5:1):1,(row6:1,row7:1):1):1);`;

  test("sisters at distance zero under Pagel are the limit of sisters that are close", () => {
    const pagel = { model: "pagel" };
    const close = fitOn(rows, tree("1e-9"), pagel);
    for (const length of ["0", "-1e-17"]) expect(fitOn(rows, tree(length), pagel).logLik).toBeCloseTo(close.logLik, 5);
    expectRefusal(() => fitOn(rows, tree("0"), { ...pagel, fixed: { lambda: 1 } }), "not-positive-definite", "row0");
  });
});
