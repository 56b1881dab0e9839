import { quoteName } from "../../src/core/formula/expression";
import { columnOfFactor } from "../../src/core/formula/literals";
import { parseExpression } from "../../src/core/formula/parser";
import { type Model, timeColumns } from "../../src/core/model/model";
import { planOf } from "../../src/core/plan/plan";
import { allows } from "../../src/core/plan/settle";
import { usePanel } from "../panel";
import { Checkbox } from "../toolkit";
import { ListRow, PickerRow, Row, TextBox } from "../ui/fields";
import { asOption } from "../ui/picker";
import { useQuery } from "../use-query";
import { columnOptions } from "./columns";
import { FurtherColumns, Spacing } from "./layout-pickers";
import { Optional } from "./optional";
import { canHaveKnownScale } from "../../src/core/editing/structure-rules";
import { columnsIn, variablesOf, writeTerms } from "../../src/core/formula/terms";

const SCALES = [
  {
    value: "estimated",
    label: "Estimated",
    help: "The weights give the variances up to a factor σ², which the residuals estimate.",
  },
  {
    value: "known",
    label: "Known",
    help: "The weights or the matrix give the variances themselves: σ = 1, and tests are z and χ².",
  },
];

const FAMILY_SCALES = [
  { value: "estimated", label: "Estimated", help: "Quasi-likelihood: the family's variance times a dispersion." },
  { value: "known", label: "Known", help: "The family's own variance, with z and χ² tests." },
];

/** What fewer models need. */
export function FurtherOptions() {
  const { model, plan, summary, terms, edit } = usePanel();
  const otherScale = planOf({ ...plan.model, scale: undefined }, plan.catalogue).isScaleKnown ? "estimated" : "known";
  const hasScaleChoice = (plan.family ?? canHaveKnownScale(model)) && allows(plan, { scale: otherScale });
  const times = timeColumns(model).map(quoteName);
  const categories = [...terms.terms.flatMap(variablesOf), ...times].flatMap((variable) => {
    const tree = parseExpression(variable);
    const isText =
      tree.kind === "name" && summary.columns.some(({ name, type }) => name === tree.name && type === "category");
    return isText || columnOfFactor(variable) ? columnsIn(variable) : [];
  });
  // The response's own baseline has the picker of the event.
  const named = Object.keys({ ...model.baselines, ...model.levels }).filter(
    (name) => quoteName(name) !== terms.response,
  );
  return (
    <>
      {[...new Set([...categories, ...named])].map((column) => (
        <Optional key={column} isUsed={model.baselines?.[column] !== undefined || model.levels?.[column]}>
          <Levels column={column} />
        </Optional>
      ))}
      <Optional isUsed={!terms.intercept}>
        <Row label="Intercept">
          <Checkbox
            checked={terms.intercept}
            onChange={(intercept) => edit({ formula: writeTerms({ ...terms, intercept }) })}
          >
            Include an intercept
          </Checkbox>
        </Row>
      </Optional>
      <Optional isUsed={model.level}>
        <Level />
      </Optional>
      {(hasScaleChoice || model.scale) && (
        <Optional isUsed={model.scale ?? model.weights}>
          <PickerRow
            label="Scale"
            help="Whether σ is estimated."
            options={plan.family ? FAMILY_SCALES : SCALES}
            value={plan.isScaleKnown ? "known" : "estimated"}
            onPick={(scale) => edit({ scale: scale === otherScale ? otherScale : null })}
          />
        </Optional>
      )}
      <FurtherColumns />
      <Optional isUsed={model.spacing}>
        <Spacing />
      </Optional>
      {allows(plan, { instruments: { endogenous: [], using: [] } }) && (
        <Optional isUsed={model.instruments}>
          <Instruments />
        </Optional>
      )}
    </>
  );
}

/** A category's baseline, and the order of its levels. */
function Levels({ column }: { column: string }) {
  const panel = usePanel();
  const { model, fit, edit } = panel;
  const levels =
    useQuery(panel, "levels", { model: { data: model.data, read: model.read }, column }).answer?.output ?? [];
  const put = (field: "baselines" | "levels", value: string | readonly string[]) => {
    const others = Object.entries(model[field] ?? {}).filter(([name]) => name !== column);
    const entries = value.length === 0 ? others : [...others, [column, value]];
    edit({ [field]: entries.length > 0 ? Object.fromEntries(entries) : null });
  };
  return (
    <>
      <PickerRow
        label={`Baseline of ${column}`}
        help="The level that the others are compared with."
        options={[{ value: "", label: "The first level" }, ...levels.map(asOption)]}
        value={String(model.baselines?.[column] ?? "")}
        invalid={fit.problem?.field === "baselines"}
        onPick={(level) => put("baselines", level)}
      />
      <ListRow
        label={`Order of ${column}`}
        help="Add the levels in their order, such as low, medium, high. Any others follow, sorted."
        options={levels.map(asOption)}
        values={model.levels?.[column]?.map(String) ?? []}
        invalid={fit.problem?.field === "levels"}
        onChange={(order) => put("levels", order)}
      />
    </>
  );
}

function Level() {
  const { model, edit } = usePanel();
  const share = (text: string) => Number((Number(text.replace(/%$/, "")) / 100).toPrecision(12));
  return (
    <Row label="Confidence" help="The level of every interval, and one less the size of every test.">
      <TextBox
        label="Confidence level"
        value={`${Number((100 * (model.level ?? 0.95)).toPrecision(12))}%`}
        fault={(text) => (share(text) >= 0.01 && share(text) < 1 ? undefined : "Type a percentage, such as 90 or 99.")}
        onCommit={(text) => edit({ level: share(text) === 0.95 ? null : share(text) })}
      />
    </Row>
  );
}

function Instruments() {
  const { model, summary, terms, fit, edit } = usePanel();
  const { endogenous = [], using = [] } = model.instruments ?? {};
  const put = (instruments: NonNullable<Model["instruments"]>) => {
    const isEmpty = instruments.endogenous.length + instruments.using.length === 0;
    edit({ instruments: isEmpty ? null : instruments });
  };
  const invalid = fit.problem?.field === "instruments";
  const others = columnOptions(summary)
    .map((option) => ({ ...option, value: quoteName(option.value) }))
    .filter(({ value }) => value !== terms.response && !terms.terms.includes(value));
  return (
    <div class="stack whole">
      <ListRow
        label="Endogenous"
        help="Regressors that are correlated with the error. Naming one, and its instruments, fits two-stage least squares."
        options={terms.terms.map(asOption)}
        values={endogenous}
        invalid={invalid && endogenous.length === 0}
        onChange={(chosen) => put({ endogenous: chosen, using })}
      />
      {model.instruments && (
        <ListRow
          label="Instruments"
          help="Columns that move the endogenous regressors, and the response only through them."
          options={others}
          values={using}
          invalid={invalid}
          onChange={(chosen) => put({ endogenous, using: chosen })}
        />
      )}
    </div>
  );
}
