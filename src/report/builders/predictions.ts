import { capitalised, counted, fileName, levelText } from "../../core/phrases";
import type { FamilyFigures, Prediction, Result } from "../../core/result";
import { type Cell, figure, type ReportColumn, type ReportTable } from "../table";
import { estimateCells, intervalCells, intervalColumns, LINE, STANDARD_ERROR } from "./columns";

function backColumns(response: string, level: number): ReportColumn[] {
  const ends = intervalColumns(level, "prediction interval").map(({ fullName, help }, end) => ({
    heading: ["From", "To"][end],
    fullName: `${fullName} of ${response}`,
    help,
  }));
  return [{ heading: `Predicted ${response}`, help: "The prediction, taken back to the original units." }, ...ends];
}

function backCells({ back, reason }: Prediction): Cell[] {
  return back ? [back.estimate, back.lower, back.upper].map((value) => figure("number", value, { reason })) : [];
}

/** A family's prediction is its mean. Beside random terms that is a typical group's, and the row's own stands before it. */
function familyParts({ mean, response }: FamilyFigures, { level, random }: Result) {
  const own = { heading: "In its groups", help: `The ${mean}, with the predicted effects of the row's own groups.` };
  const help = `The model's ${mean} of ${response}${random ? ", with the random effects at 0" : ""}.`;
  return {
    columns: [
      ...(random ? [own] : []),
      { heading: capitalised(mean), help },
      STANDARD_ERROR,
      ...intervalColumns(level),
    ],
    cells: (prediction: Prediction) => [
      ...(random ? [estimateCells(prediction)[0]] : []),
      ...estimateCells(prediction.mean),
      ...intervalCells(prediction.mean),
    ],
    note: `${help} Its ${levelText(level)} interval is for that ${mean}, and not for one row's response.`,
  };
}

export function predictionsTable(result: Result): ReportTable | undefined {
  const { predictions, predicted, level, family } = result;
  if (!predictions) return undefined;
  const { data, columns = [], standardErrors, logarithmOf, belowZero, notes = [] } = predicted ?? {};
  const title = data === undefined ? "Predictions" : `Predictions for ${fileName(data)}`;
  const given = [
    data === undefined ? LINE : { ...LINE, help: `The row's line in ${fileName(data)}.` },
    ...columns.map((heading) => ({ heading })),
  ];
  const rowsOf = (cells: (prediction: Prediction) => Cell[]) =>
    predictions.map((prediction) => ({
      dataRow: data === undefined ? prediction.row : undefined,
      cells: [figure("line", prediction.line), ...(prediction.cells ?? []), ...cells(prediction)],
    }));
  if (family && predictions.length > 0) {
    const own = familyParts(family, result);
    const errors = standardErrors ? [`Standard errors: ${standardErrors}.`] : [];
    const all = [own.note, ...errors, ...notes];
    return { id: "predictions", title, columns: [...given, ...own.columns], rows: rowsOf(own.cells), notes: all };
  }
  const percent = levelText(level);
  const meanEnds = intervalColumns(level, "confidence interval for the mean").map(({ heading, help }) => ({
    heading: `Mean ${heading.toLowerCase()}`,
    fullName: `Mean ${heading.toLowerCase()} ${percent}`,
    help,
  }));
  return {
    id: "predictions",
    title,
    columns: [
      ...given,
      ...(logarithmOf === undefined ? [] : backColumns(logarithmOf, level)),
      {
        heading: logarithmOf === undefined ? "Prediction" : "Log",
        fullName: "Prediction",
        help: "The regression's value, plus what correlated rows say about this row's error.",
      },
      { ...STANDARD_ERROR, help: "How far the row's actual response would typically lie from the prediction." },
      ...intervalColumns(level, "prediction interval"),
      {
        heading: "Mean",
        help: "The regression's value alone: the average response of all rows with these regressors.",
      },
      ...meanEnds,
    ],
    rows: rowsOf((prediction) => [
      ...backCells(prediction),
      ...estimateCells(prediction),
      ...intervalCells(prediction),
      estimateCells(prediction.mean)[0],
      ...intervalCells(prediction.mean),
    ]),
    notes:
      predictions.length > 0
        ? [
            ...(belowZero ? [belowZero] : []),
            ...(logarithmOf === undefined
              ? []
              : [
                  `The predicted ${logarithmOf} is a median, which lies below the mean. The columns after its interval are logarithms.`,
                ]),
            `${logarithmOf === undefined ? "On the scale of the formula's response, with" : "With"} ${percent} prediction intervals for a new row, which rest on the error model.`,
            ...(standardErrors ? [`The mean has a confidence interval. Standard errors: ${standardErrors}.`] : []),
            ...notes,
          ]
        : ["No row lacks only the response. Add one with its regressors filled in, or predict a second file."],
  };
}

/** For the methods paragraph. */
export function predictionSentences({ predictions = [], predicted, level, family }: Result): string[] {
  if (predictions.length === 0) return [];
  const rows = counted(predictions.length, "row");
  const which =
    predicted?.data === undefined ? `${rows} without a response` : `the ${rows} of ${fileName(predicted.data)}`;
  if (family) return [`We computed the ${family.mean} for ${which}, with ${levelText(level)} confidence intervals.`];
  return [
    `We computed best linear unbiased predictions for ${which}.`,
    `Their ${levelText(level)} prediction intervals are model-based, and ${predicted?.allowsForEstimation ? "allow for the error parameters being estimated" : "take any error parameters as known"}.`,
    ...(predicted?.logarithmOf === undefined
      ? []
      : [`We back-transformed them to medians of ${predicted.logarithmOf}.`]),
  ];
}
