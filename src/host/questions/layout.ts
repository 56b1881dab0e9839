import { FIELDS } from "../../core/model/fields";
import type { LayoutField } from "../../core/model/description";
import type { Model } from "../../core/model/model";
import type { TableSummary } from "../../worker/queries";
import { columnOptions, including, NONE, none, type Question } from "./question";

const WORDS: Record<LayoutField, { prompt: string; without?: string }> = {
  time: { prompt: "Which column puts the rows in order?", without: "The order of the rows in the file" },
  group: { prompt: "Which column names the subject, firm or site?", without: "All rows are one group" },
  coordinates: { prompt: "Which columns say where a row is? Tick them, or type each name and press Enter." },
  label: { prompt: "Which column holds the rows' names?", without: "Match the rows by their order" },
};

/** A time in several columns, such as a year and a month, is one option. */
const asOption = (columns: string | readonly string[] | undefined) => [columns ?? []].flat().join("-");

export function layoutQuestion(model: Model, table: TableSummary, field: LayoutField, isNeeded: boolean): Question {
  const { prompt, without } = WORDS[field];
  const title = FIELDS[field].label ?? field;
  if (field === "coordinates") {
    const chosen = model.coordinates ?? table.proposed.coordinates ?? [];
    const options = including(chosen, columnOptions(table, model, true));
    const several = { atLeast: 1, otherwise: "A place needs its coordinates. Tick them, then press Enter." };
    return { title, prompt, options, chosen, several, answer: (coordinates) => ({ coordinates }) };
  }
  const proposed = field === "label" && !isNeeded ? undefined : table.proposed[field];
  const known = [model[field], proposed];
  const columns = including([...new Set(known.map(asOption))], columnOptions(table, model)).map((option) =>
    option.value === asOption(proposed) ? { ...option, note: `looks like the ${field}` } : option,
  );
  return {
    title,
    prompt,
    options: isNeeded ? columns : [none(without), ...columns],
    chosen: [asOption(model[field] ?? proposed)],
    answer: ([value]) => ({
      [field]: value === NONE ? null : (known.find((each) => asOption(each) === value) ?? value),
    }),
  };
}
