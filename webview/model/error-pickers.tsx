import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { DEFAULT_STANDARD_ERRORS, WEIGHT_CHOICES } from "../../src/core/model/choices";
import { asChoice, type Field } from "../../src/core/model/description";
import { isOwnVariance } from "../../src/core/formula/effect-sizes";
import { type ErrorModel, type Model, type ModelPatch, type StandardErrorsSpec } from "../../src/core/model/model";
import { REML } from "../../src/core/model/procedure";
import { isSame } from "../../src/core/model/same";
import { objectionTo } from "../../src/core/plan/conflicts";
import { type Plan } from "../../src/core/plan/plan";
import { allows } from "../../src/core/plan/settle";
import type { Result } from "../../src/core/result";
import { usePanel } from "../panel";
import { Checkbox } from "../toolkit";
import { ExpressionBox } from "../ui/expression-box";
import { PickerRow, Row } from "../ui/fields";
import type { Asked } from "../use-query";
import { columnOptions, NONE } from "./columns";
import { defaultInUse } from "./default-in-use";
import { Optional } from "./optional";
import { FieldControl, StructurePicker } from "./structure-picker";
import {
  freshSpec,
  iteratesByDefault,
  knownVarianceIn,
  methodsFor,
  offersFor,
  specsOf,
  weightsIn,
} from "../../src/core/editing/offers";
import { VariancePickers } from "./variance-pickers";

interface ErrorPickersProps {
  /** Of the model, or of a rival as if it were the model. */
  readonly plan: Plan;
  /** The fit of these errors, which names their parameters and their faults. */
  readonly fit: Asked<{ model: Model }, Result>;
  /** A rival always names its standard errors. */
  readonly isRival?: boolean;
  /** Goes below the correlation structure. */
  readonly children?: ComponentChildren;
  onChange(patch: ModelPatch): void;
}

/** How the errors are treated: the same pickers serve the model and a rival. */
export function ErrorPickers({ plan, fit, isRival, children, onChange: change }: ErrorPickersProps) {
  const errors = plan.model;
  const correlations = offersFor(plan, "correlation");
  const parametersOf = (part: "variance" | "correlation") => {
    const { input, output } = fit.answer ?? {};
    const typesIn = (model: ErrorModel) => specsOf(model, part).map(({ type }) => type);
    const isOwnFit = input !== undefined && isSame(typesIn(input.model), typesIn(errors));
    return (isOwnFit && output?.errorParameters.filter(({ of }) => of === part)) || [];
  };
  const part = { plan, errors, isRival, fault: fit.problem?.field, change };
  return (
    <>
      <Optional name="weights" isUsed={errors.weights}>
        <Weights {...part} />
      </Optional>
      {!isOwnVariance(errors) && allows(plan, { knownVariance: knownVarianceIn("any column") }) && (
        <Optional name="knownVariance" isUsed={errors.knownVariance}>
          <KnownVariance {...part} />
        </Optional>
      )}
      {offersFor(plan, "variance").length > 0 && (
        <Optional name="variance" isUsed={errors.variance}>
          <VariancePickers
            plan={plan}
            parameters={parametersOf("variance")}
            invalid={part.fault === "variance"}
            onChange={(variance) => change({ variance })}
          />
        </Optional>
      )}
      {correlations.length > 0 && (
        <Optional name="correlation" isUsed={errors.correlation}>
          <StructurePicker
            label="Correlation"
            help="How the errors of different rows move together."
            plain="Independent"
            descriptions={correlations}
            spec={errors.correlation}
            parameters={parametersOf("correlation")}
            invalid={part.fault === "correlation"}
            onChange={(correlation) => change({ correlation })}
          >
            {children}
          </StructurePicker>
        </Optional>
      )}
      <StandardErrors {...part} used={defaultInUse(fit)} />
      <Optional isUsed={errors.method ?? errors.iterate !== undefined}>
        <Estimation {...part} />
      </Optional>
    </>
  );
}

interface PartProps {
  readonly plan: Plan;
  readonly isRival?: boolean;
  readonly errors: ErrorModel;
  /** The field that the last failure points at. */
  readonly fault?: string;
  change(changes: ErrorModel): void;
}

const EXPRESSION = { value: "(expression)", label: "An expression…", help: "Computed from columns, such as 1/x^2." };

function Weights({ errors: { weights }, isRival, fault, change }: PartProps) {
  const { plan, summary, columnNames } = usePanel();
  const holding = (as: string) => ({ weights: weights && { ...weights, as: as as typeof weights.as } });
  const [isTyping, setTyping] = useState(false);
  const isExpression = isTyping || (weights !== undefined && !columnNames.includes(weights.column));
  const put = (column: string) => {
    setTyping(column === EXPRESSION.value);
    if (column !== EXPRESSION.value) change({ weights: column ? weightsIn(column, weights) : undefined });
  };
  return (
    <div class="stack">
      <PickerRow
        label="Weights"
        help="A column, or an expression such as 1/x^2, that says how precise each row is, or how often it occurred."
        options={[NONE, ...columnOptions(summary, "number"), EXPRESSION]}
        value={isExpression ? EXPRESSION.value : (weights?.column ?? "")}
        invalid={fault === "weights"}
        onPick={put}
      />
      {isExpression && (
        <div class="nested">
          <Row label="Expression">
            <ExpressionBox
              label="Weights as an expression"
              placeholder="1/x^2"
              value={weights?.column ?? ""}
              onCommit={(text) => put(text.trim())}
            />
          </Row>
        </div>
      )}
      {weights && (
        <div class="nested">
          <PickerRow
            label="They hold"
            options={WEIGHT_CHOICES.filter(({ value }) => !isRival || !objectionTo(holding(value), plan))}
            value={weights.as}
            onPick={(as) => change(holding(as))}
          />
        </div>
      )}
    </div>
  );
}

const KNOWN_AS = [
  { value: "variance", label: "Variances" },
  { value: "sd", label: "Standard errors" },
];

function KnownVariance({ errors: { knownVariance }, fault, change }: PartProps) {
  const { summary } = usePanel();
  return (
    <div class="stack">
      <PickerRow
        label="Known variance"
        shortLabel="Known var."
        help="Each row's sampling variance or standard error, as in a meta-analysis. It is added to the variance between the rows, where weights would multiply it."
        options={[NONE, ...columnOptions(summary, "number")]}
        value={knownVariance?.column ?? ""}
        invalid={fault === "knownVariance"}
        onPick={(column) => change({ knownVariance: column ? knownVarianceIn(column) : undefined })}
      />
      {knownVariance && (
        <div class="nested">
          <PickerRow
            label="It holds"
            options={KNOWN_AS}
            value={knownVariance.as}
            onPick={(as) => change({ knownVariance: { ...knownVariance, as: as as typeof knownVariance.as } })}
          />
        </div>
      )}
    </div>
  );
}

function Estimation({ plan, errors, fault, change }: PartProps) {
  const usually = iteratesByDefault(plan);
  const methods = methodsFor(plan);
  const hasMethod = methods.length > 0;
  if (!hasMethod && usually === undefined) return null;
  return (
    <div class="stack">
      {hasMethod && (
        <PickerRow
          label="Method"
          help="How the error parameters are estimated."
          options={methods}
          value={plan.method.value}
          invalid={fault === "method"}
          onPick={(method) => change({ method: method === REML.value ? undefined : method })}
        />
      )}
      {usually !== undefined && (
        <Row label="Steps">
          <Checkbox
            checked={errors.iterate ?? usually}
            help="Estimates the errors anew from each fit's residuals until nothing moves. Otherwise one GLS step is taken."
            onChange={(iterate) => change({ iterate: iterate === usually ? undefined : iterate })}
          >
            Iterate until settled
          </Checkbox>
        </Row>
      )}
    </div>
  );
}

function StandardErrors({ plan, errors, fault, change, isRival, used }: PartProps & { used?: StandardErrorsSpec }) {
  const { catalogue, summary, model } = usePanel();
  const spec = errors.standardErrors ?? { type: "" };
  const chosen = plan.standardErrors;
  const byDefault = catalogue.standardErrors.find(({ type }) => type === used?.type);
  const offered = offersFor(plan, "standardErrors");
  const unnamed = {
    ...DEFAULT_STANDARD_ERRORS,
    value: "",
    ...(!chosen && byDefault && { label: `${byDefault.label} (default)` }),
  };
  const options = offered.map(asChoice);
  const put = (fields: object) => change({ standardErrors: fields as StandardErrorsSpec });
  const pick = (type: string) => {
    const description = offered.find((each) => each.type === type);
    if (type !== spec.type)
      change({ standardErrors: description && freshSpec(description, model, summary) } as ErrorModel);
  };
  const standIn = ({ defaultsTo }: Field) => defaultsTo && model[defaultsTo];
  return (
    <div class="stack">
      <PickerRow
        label="Standard errors"
        shortLabel="Std. errors"
        help="From the model, or from a sandwich that holds even where the model of the errors is wrong."
        options={isRival ? options : [unnamed, ...options]}
        value={spec.type}
        invalid={fault === "standardErrors"}
        onPick={pick}
      />
      <div class="nested">
        {chosen?.fields.map((field) => (
          <FieldControl
            key={field.name}
            field={field}
            value={spec[field.name] ?? standIn(field)}
            onChange={(value) => put({ ...spec, [field.name]: value === standIn(field) ? undefined : value })}
          />
        ))}
      </div>
    </div>
  );
}
