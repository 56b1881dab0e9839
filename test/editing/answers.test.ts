// Going from one answer to "How do the rows relate?" to another, and back.
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdit } from "../../src/core/editing/edit";
import { StudyAnswers } from "../../src/core/editing/study/answers";
import { studyOf } from "../../src/core/editing/study/studies";
import { CONTEXT, model } from "./support";

const SLOPES = model({ formula: "y ~ x + (x | firm)", method: "ml" });
const KINDS = ["independent", "series", "visits", "panel", "nested", "places"];

function answering() {
  const answers = new StudyAnswers();
  return (from, kind) => answers.answer(from, kind, answers.layoutFor(kind, from, CONTEXT), CONTEXT);
}

test("a new answer names what it removes", () => {
  expect(answering()(SLOPES, "places").notes[0]).toMatch(/^This removes \(x \| firm\) and ML\./);
});

test("going back to an answer restores it, whichever came between", () =>
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...KINDS), { maxLength: 5 }), (kinds) => {
      const answer = answering();
      const last = [...kinds, "nested"].reduce((now, kind) => answer(now, kind).model, SLOPES);
      expect(last).toEqual(SLOPES);
    }),
    { seed: 1 },
  ));

test("what was changed meanwhile outside the study stays", () => {
  const answer = answering();
  const changed = { ...answer(SLOPES, "places").model, formula: "y ~ x + z", filter: "z > 0" };
  expect(answer(changed, "nested").model).toEqual({ ...SLOPES, formula: "y ~ x + z + (x | firm)", filter: "z > 0" });
});

test.each(["independent", "nested", "panel", "places"])(
  "%s holds beside a baseline, which keeps its layout",
  (kind) => {
    const visits = model({
      formula: "y ~ baseline(y)",
      time: "year",
      group: "firm",
      correlation: { type: "toeplitz" },
    });
    const answered = answering()(visits, kind).model;
    expect([studyOf(answered, CONTEXT), answered.time, answered.group]).toEqual([kind, "year", "firm"]);
  },
);

test("the effects are no ratios once the rows are no studies", () => {
  const studies = model({ knownVariance: { column: "w", as: "variance" }, logOf: "risk ratio" });
  expect(answering()(studies, "independent").model).toEqual(model());
});

test("hypotheses that go with a formula are named", () => {
  const { notes } = applyEdit(model({ tests: ["x = 1"] }), { formula: "diff(y) ~ diff(x)", tests: null }, CONTEXT);
  expect(notes.join()).toContain('removes "x = 1"');
});
