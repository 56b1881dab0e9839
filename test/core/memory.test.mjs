// A model that would not fit in memory is refused before its matrices are made, with the way out.
import { afterEach, expect, test } from "vitest";
import { limitMemory } from "../../src/core/memory";
import { Session } from "../../src/worker/session";
import { expectRefusal, fit } from "../support/fit.mjs";
import { range, seeded, toCsv } from "../support/simulation.mjs";

const random = seeded(1);
// X has 100,000 × 80 numbers, which take 64 MB.
const text = toCsv(range(100_000, (i) => ({ g: i >> 2, f: `f${i % 80}`, w: 1 + (i % 3), y: random.integer(100) })));
const formula = "y ~ f";
const grant = (megabytes, release) => limitMemory({ bytes: () => megabytes * 2 ** 20, wayToMore: "buy more", release });

afterEach(() => limitMemory(undefined));

test("the refusal names the part that needs the memory, and without that part the model is fitted", () => {
  grant(300);
  const weighted = { formula, weights: { column: "w", as: "sd" } };
  const asked = () => fit(text, { ...weighted, compare: [{ name: "OLS" }] });
  const { remedies } = expectRefusal(
    asked,
    "too-large",
    "100,000 rows by 80 coefficients",
    "300 MB",
    "leave out the comparison",
    "buy more",
  );
  expect(remedies.map(({ patch }) => patch)).toEqual([{ compare: null, simulate: null }]);
  expect(fit(text, weighted).rows.used).toBe(100_000);
});

test("the worker holds a later question to the limit too, and forgets other fits to make room", () => {
  const session = new Session();
  session.setFile("d.csv", new TextEncoder().encode(text), false);
  const ask = (fields) => session.answer("fit", { model: { version: 1, data: "d.csv", ...fields } }, () => undefined);
  grant(300, () => session.release());
  const small = ask({ formula: "y ~ w" });
  expect(ask({ formula: "y ~ w" })).toBe(small);
  const large = ask({ formula });
  const standardErrors = { type: "cr2", cluster: "g" };
  expectRefusal(() => ask({ formula, standardErrors }), "too-large", "these standard errors");
  expect(ask({ formula })).toBe(large);
  ask({ formula, weights: { column: "w", as: "sd" } });
  expect(ask({ formula: "y ~ w" })).not.toBe(small);
});
