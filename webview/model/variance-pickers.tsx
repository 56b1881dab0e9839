import { freshSpec, offersFor, withSpec } from "../../src/core/editing/offers";
import { type ErrorModel, type StructureSpec, varianceFunctions } from "../../src/core/model/model";
import type { Plan } from "../../src/core/plan/plan";
import type { ErrorParameter } from "../../src/core/result";
import { openMenu } from "../controls";
import { usePanel } from "../panel";
import { Optional } from "./optional";
import { StructurePicker } from "./structure-picker";

interface VariancePickersProps {
  readonly plan: Plan;
  /** Of these functions' last fit. In a product, each name begins with what its function is of. */
  readonly parameters: readonly ErrorParameter[];
  readonly invalid: boolean;
  onChange(variance: ErrorModel["variance"]): void;
}

/** A variance function, and any further ones that multiply it. */
export function VariancePickers({ plan, parameters, invalid, onChange }: VariancePickersProps) {
  const { model, summary } = usePanel();
  const errors = plan.model;
  const specs = varianceFunctions(errors);
  const isProduct = specs.length > 1;
  const multipliable = specs.length > 0 ? offersFor(plan, "variance", specs.length) : [];
  const parametersOf = (spec?: StructureSpec) => {
    const prefix = isProduct ? `${String(spec?.on)}:` : "";
    const own = parameters.filter(({ name }) => name.startsWith(prefix));
    return own.map((parameter) => ({ ...parameter, name: parameter.name.slice(prefix.length) }));
  };
  const offer = (button: HTMLElement) => {
    const unused = { ...summary, columns: summary.columns.filter(({ name }) => !specs.some(({ on }) => on === name)) };
    const entries = multipliable.map((description) => {
      const fresh = freshSpec(description, model, unused);
      // A second function of the same thing could not be told from the first, so its column is left to choose.
      const added = specs.some(({ on }) => on === fresh.on) ? { ...fresh, on: "" } : fresh;
      return { label: description.label, run: () => onChange(withSpec(errors, "variance", added, specs.length)) };
    });
    openMenu(button, "Multiply the variance by", entries);
  };
  return (
    <div class="stack">
      {(specs.length > 0 ? specs : [undefined]).map((spec, place) => (
        <StructurePicker
          key={place}
          label={place === 0 ? "Variance" : "Times"}
          help={place === 0 ? "How the errors' spread changes from row to row." : "This multiplies the spread above."}
          plain={isProduct ? "Remove this one" : "Constant"}
          descriptions={offersFor(plan, "variance", place)}
          {...{ spec, invalid }}
          parameters={parametersOf(spec)}
          onChange={(next) => onChange(withSpec(errors, "variance", next, place))}
        />
      ))}
      {multipliable.length > 0 && (
        <Optional>
          <button class="link suggestion" aria-haspopup="menu" onClick={(event) => offer(event.currentTarget)}>
            Multiply by another…
          </button>
        </Optional>
      )}
    </div>
  );
}
