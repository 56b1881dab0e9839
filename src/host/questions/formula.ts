import { termsFor } from "../../core/editing/rule";
import { NO_TERMS, withoutTerm, writeTerms } from "../../core/formula/terms";
import { quoteName } from "../../core/formula/expression";
import type { Model } from "../../core/model/model";
import type { TableSummary } from "../../worker/queries";
import { columnOptions, including, NONE, none, type Option, type Question } from "./question";

const asTerm = (column: Option): Option => ({ ...column, value: quoteName(column.value) });
const NO_REGRESSORS = "No regressors";

export function formulaQuestions(model: Model, table: TableSummary): Question[] {
  const current = termsFor(model, table) ?? NO_TERMS;
  const { response, terms } = current;
  const inFileOrder = (onlyNumbers: boolean) =>
    columnOptions(table, { ...model, formula: "" }, onlyNumbers).map(asTerm);
  const regressors = inFileOrder(false).filter(({ value }) => value !== response);
  // An answer that changes nothing leaves the formula as it was written.
  return [
    {
      title: "Response",
      prompt: "Which column do you want to explain?",
      options: including([response], inFileOrder(true)),
      chosen: [response],
      answer: ([value]) =>
        value === response ? {} : { formula: writeTerms({ ...withoutTerm(current, value), response: value }) },
    },
    {
      title: "Regressors",
      prompt: `Which columns explain ${response}? Tick them, or type each name and press Enter.`,
      options: [...including(terms, regressors), none(undefined, NO_REGRESSORS)],
      chosen: terms,
      several: {
        atLeast: 1,
        otherwise: `Nothing is ticked. Choose a column, or "${NO_REGRESSORS}" to fit the mean alone.`,
      },
      answer(values) {
        const ticked = values.filter((value) => value !== NONE);
        const isSame = ticked.length === terms.length && ticked.every((value) => terms.includes(value));
        return isSame ? {} : { formula: writeTerms({ ...current, terms: ticked }) };
      },
    },
  ];
}
