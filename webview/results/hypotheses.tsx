import { useRef, useState } from "preact/hooks";
import { parseHypothesis } from "../../src/core/formula/hypothesis";
import { AitkenError, attempt } from "../../src/core/problems";
import type { Result } from "../../src/core/result";
import { usePanel } from "../panel";
import { Button } from "../toolkit";
import { Chip } from "../ui/fields";
import { asOption, Picker } from "../ui/picker";
import { useReveal } from "../ui/use-reveal";
import { equation, inserted } from "./equation";
import { Dated } from "./stage";
import { Tables } from "./table-view";

export function Hypotheses({ result }: { result: Result }) {
  const { model, fit, edit } = usePanel();
  const [draft, setDraft] = useState("");
  const [refusal, setRefusal] = useState<string>();
  const box = useRef<HTMLInputElement>(null);
  const reveal = useReveal<HTMLElement>(result);
  const names = result.coefficients.map(({ term }) => term);
  const tests = model.tests ?? [];
  const faultOf = (test: string) =>
    fit.current && !result.tests?.some(({ hypothesis }) => hypothesis === test) ? "cannot be tested" : undefined;
  const put = (all: readonly string[]) => edit({ tests: all.length > 0 ? [...new Set(all)] : null });
  const type = (text: string) => [setDraft(text), setRefusal(undefined)];
  const add = () => {
    if (!draft.trim()) return;
    const read = attempt(() => parseHypothesis(equation(draft), names));
    if (read instanceof AitkenError) return setRefusal(read.message);
    put([...tests, equation(draft)]);
    type("");
    reveal.expect();
  };
  const insert = (name: string) => {
    if (!box.current) return;
    const { text, caret } = inserted(draft, box.current.selectionEnd ?? draft.length, name);
    type((box.current.value = text));
    box.current.focus();
    box.current.setSelectionRange(caret, caret);
  };
  return (
    <section ref={reveal.ref} class="result">
      <h3>Test a hypothesis, or estimate a function of the coefficients</h3>
      <div class="builder">
        <input
          ref={box}
          class="equation"
          aria-label="Hypothesis"
          aria-invalid={refusal !== undefined}
          placeholder={`such as ${inserted("", 0, names.at(-1) ?? "x").text} = 1`}
          spellcheck={false}
          value={draft}
          onInput={(event) => type(event.currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && add()}
        />
        <Picker
          label="Insert a coefficient"
          placeholder="Insert a coefficient"
          options={names.map(asOption)}
          onPick={insert}
        />
        <Button disabled={!draft.trim()} onClick={add}>
          Test
        </Button>
      </div>
      {refusal && (
        <p class="refusal" role="alert">
          {refusal}
        </p>
      )}
      <p class="hint">
        One equation also gives an estimate with its interval, such as a sum of lags, or a ratio by the delta method.
        Commas join linear equations into one test.
      </p>
      <div class="chips">
        {tests.map((test) => (
          <Chip
            key={test}
            label={test}
            fault={faultOf(test)}
            onRemove={() => put(tests.filter((other) => other !== test))}
          />
        ))}
      </div>
      <Dated current={fit.current}>
        <Tables result={result} place="hypotheses" />
      </Dated>
    </section>
  );
}
