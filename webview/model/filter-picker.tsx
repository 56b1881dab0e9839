import { useState } from "preact/hooks";
import { timeColumns } from "../../src/core/model/model";
import { usePanel } from "../panel";
import { Button } from "../toolkit";
import { ExpressionBox } from "../ui/expression-box";
import { Row } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { asOption, Picker } from "../ui/picker";
import { useQuery } from "../use-query";
import { columnOptions } from "./columns";
import { condition, narrowed } from "./filter";

const EQUALITY = [
  { value: "==", label: "is" },
  { value: "!=", label: "is not" },
];
const ORDER = [
  { value: ">=", label: "is at least" },
  { value: "<=", label: "is at most" },
  { value: ">", label: "is above" },
  { value: "<", label: "is below" },
];

export function FilterPicker() {
  const { model, fit, edit } = usePanel();
  const [building, setBuilding] = useState(false);
  const add = (added: string) => {
    setBuilding(false);
    edit({ filter: narrowed(model.filter, added) });
  };
  return (
    <>
      <Row label="Filter" help={'Keeps the rows where it holds, such as year >= 1950 & region == "West".'}>
        <ExpressionBox
          label="Filter"
          placeholder="All rows"
          value={model.filter ?? ""}
          problem={fit.problem?.field === "filter" ? fit.problem : undefined}
          onCommit={(filter) => edit({ filter: filter.trim() ? filter : null })}
        />
        <IconButton
          icon={building ? "close" : "add"}
          label={building ? "Close the condition" : "Add a condition"}
          onClick={() => setBuilding(!building)}
        />
      </Row>
      {building && <ConditionBuilder onAdd={add} />}
    </>
  );
}

function ConditionBuilder({ onAdd }: { onAdd(condition: string): void }) {
  const panel = usePanel();
  const { model, summary } = panel;
  const [column, setColumn] = useState(
    [...timeColumns(model), ...timeColumns(summary.proposed)].at(0) ?? summary.columns[0].name,
  );
  const [picked, setOperator] = useState<string>();
  const [value, setValue] = useState("");
  const type = summary.columns.find(({ name }) => name === column)?.type;
  const operators = type === "category" ? EQUALITY : [...ORDER, ...EQUALITY];
  const operator = picked ?? operators[0].value;
  const levels = useQuery(
    panel,
    "levels",
    type === "category" ? { model: { data: model.data, read: model.read }, column } : undefined,
  );
  const options = (levels.current ? (levels.answer?.output ?? []) : []).map(asOption);
  const add = () => value.trim() && onAdd(condition(column, operator, value, type === "number"));
  return (
    <div class="builder whole" role="group" aria-label="New condition">
      <span>Keep rows where</span>
      <Picker
        label="Column"
        options={columnOptions(summary)}
        value={column}
        onPick={(name) => [setColumn(name), setOperator(undefined), setValue("")]}
      />
      <Picker label="Comparison" options={operators} value={operator} onPick={setOperator} />
      {type === "category" ? (
        <Picker label="Value" options={options} value={value} onPick={setValue} />
      ) : (
        <input
          aria-label="Value"
          placeholder={type === "date" ? "YYYY-MM-DD" : "a number"}
          value={value}
          onInput={(event) => setValue(event.currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && add()}
        />
      )}
      <Button appearance="primary" disabled={!value.trim()} onClick={add}>
        Add
      </Button>
    </div>
  );
}
