// Adjusted means or slopes, and their contrasts: a pair of tables for each request.
import { type Adjustment, cellLabel, contrastLabel, lettersInWords, meansTitle } from "../../core/model/means";
import { capitalised, counted, levelText, rounded, uncapitalised } from "../../core/phrases";
import type { FamilyFigures, Mean, Means, MeansContrast, Result } from "../../core/result";
import type { ReportColumn, ReportTable } from "../table";
import { figureParts, keyOf, tableParts, withCells, withTotalSds } from "./means-columns";

const ADJUSTED_BY: Record<Exclude<Adjustment, "none">, string> = {
  tukey: "p and the intervals are adjusted by Tukey's method",
  dunnett: "p and the intervals are adjusted by Dunnett's method",
  holm: "p is adjusted by Holm's method, and the intervals by Bonferroni's,",
  bonferroni: "p and the intervals are adjusted by Bonferroni's method",
};

const scaleNote = (scale: string) =>
  `${capitalised(scale)} is the estimate on the ${scale} scale, and SE is its standard error there.`;
const LOG_SCALE = scaleNote("log");

export const answeredMeans = ({ means = [] }: Result) => means.filter((answer) => "rows" in answer);

/** The most tested contrasts within one combination of `by`. */
function familySize({ contrasts = [], by }: Means): number {
  const sizes = new Map<string, number>();
  for (const contrast of contrasts.filter(({ p }) => p !== null))
    sizes.set(keyOf(contrast, by), (sizes.get(keyOf(contrast, by)) ?? 0) + 1);
  return Math.max(0, ...sizes.values());
}

/** A sentence, where there is more than one comparison to adjust for. */
export function adjustmentInWords(means: Means): string | undefined {
  const { adjust = "none", by, contrasts = [] } = means;
  const size = familySize(means);
  const tested = contrasts.filter(({ p }) => p !== null).length;
  if (tested < 2) return undefined;
  if (size < 2 && by.length > 0) return `Each ${by.join(" and ")} is tested by itself, with no adjustment across them.`;
  if (adjust === "none" || size < 2) return `No adjustment is made for the ${counted(tested, "comparison")}.`;
  return `${ADJUSTED_BY[adjust]} for ${counted(size, "comparison")}${by.length > 0 ? ` within each value of ${by.join(" and ")}` : ""}.`;
}

function lettersNotes(means: Means, { level }: Result): string[] {
  const { rows, by, adjust = "none", contrasts = [] } = means;
  if (!rows.some(({ letters }) => letters)) return [];
  const errors = contrasts.flatMap(({ se }) => se ?? []);
  const [least, most] = [Math.min(...errors), Math.max(...errors)];
  const average = errors.reduce((sum, se) => sum + se) / errors.length;
  const range = most > 1.01 * least ? ` on average (${rounded(least)} to ${rounded(most)})` : "";
  const scale = rows.some(({ back }) => back) ? ", on the model's scale" : "";
  return [
    `${lettersInWords(by, adjust, level)} The standard error of a difference (SED) is ${rounded(average)}${range}${scale}.`,
  ];
}

export const errorsNote = ({ conventions, level }: Result) =>
  `Standard errors: ${conventions.standardErrors}; ${levelText(level)} confidence intervals.`;

function estimateColumn({ slope, logarithmOf, response, transform }: Means): ReportColumn {
  if (transform)
    return {
      heading: "Back",
      fullName: "Back-transformed mean",
      help: `The mean of ${response}, taken back to ${transform.of}.`,
    };
  if (slope !== undefined)
    return { heading: "Slope", help: `How fast ${response} changes with ${slope}, per unit of it.` };
  if (logarithmOf === undefined)
    return { heading: "Mean", help: "The model's mean, with the other columns as the note says." };
  return {
    heading: "Geo. mean",
    fullName: "Geometric mean",
    help: "The mean of the logarithms, taken back to the original units.",
  };
}

/** What a family's figures are of, before any way back: "the probability of deny = yes", or its log odds. */
const quantityOf = ({ over, noun, response }: Means, { scale }: FamilyFigures) =>
  `the ${over ? noun : scale} of ${response}`;

/** Held at some exposure other than 1, a count's figure is the logarithm of its mean there, and not of a rate. */
const scaleOf = ({ hasOffset, noun }: Means, { scale, mean, isCollapsible }: FamilyFigures) =>
  hasOffset && isCollapsible && noun === mean ? `log ${mean}` : scale;

function familyWords(means: Means, family: FamilyFigures) {
  const { slope, noun = "", response, over } = means;
  if (slope === undefined) {
    const estimate = {
      heading: capitalised(noun),
      help: `The model's ${noun}, with the other columns as the note says.`,
    };
    return {
      title: meansTitle(means, response, noun),
      estimate,
      notes: over ? [] : [scaleNote(scaleOf(means, family))],
    };
  }
  const quantity = quantityOf(means, family);
  return {
    title: meansTitle(means, quantity),
    estimate: { heading: "Slope", help: `How fast ${quantity} changes with ${slope}, per unit of it.` },
    notes: over ? ["This is the average marginal effect."] : [],
  };
}

export function meansTable(means: Means, result: Result): ReportTable {
  const { of, by, rows, logarithmOf, response, basis, cautions } = means;
  const first = { heading: of.join(", ") || "Rows", name: (row: Mean) => cellLabel(row, of) || "All" };
  const { transform } = means;
  const parts = (estimate: ReportColumn) =>
    tableParts(
      rows,
      by,
      first,
      withCells(
        figureParts(rows, estimate, result, result.family ? scaleOf(means, result.family) : transform?.name),
        means,
        result,
      ),
    );
  if (result.family) {
    const { title, estimate, notes } = familyWords(means, result.family);
    return {
      id: "means",
      title,
      ...parts(estimate),
      notes: [...lettersNotes(means, result), ...basis, ...cautions, ...notes, errorsNote(result)],
    };
  }
  const title = transform
    ? meansTitle(means, transform.of, "back-transformed mean")
    : meansTitle(means, logarithmOf ?? response);
  const geometric =
    "A geometric mean lies below the arithmetic mean. Where the errors are symmetric, it is the median.";
  // Studies' ratios are no sample of a positive quantity, so nobody calls what is pooled from them a geometric mean.
  const isGeometric = logarithmOf !== undefined && result.logOf === undefined;
  const isRatio = logarithmOf !== undefined && !isGeometric;
  const estimate = isRatio ? { heading: "Ratio", help: `The model's ${logarithmOf}.` } : estimateColumn(means);
  return {
    id: "means",
    title: isRatio ? title.replace("Mean of", "The") : isGeometric ? title.replace("Mean", "Geometric mean") : title,
    ...parts(estimate),
    notes: [
      ...lettersNotes(means, result),
      ...basis,
      ...cautions,
      ...(isGeometric ? [geometric] : []),
      ...(logarithmOf === undefined ? [] : [LOG_SCALE]),
      ...(transform ? [`${scaleNote(transform.name)} Taken back, it is nearer the median than the mean.`] : []),
      ...(rows.some(({ back, observed }) => back && observed) ? [`The raw figures are of ${response}.`] : []),
      errorsNote(result),
    ],
  };
}

export function differencesTable(means: Means, result: Result): ReportTable | undefined {
  const { of, by, contrasts, logarithmOf, response, slope, basis, cautions } = means;
  if (!contrasts) return undefined;
  const { family } = result;
  const isRatio = contrasts.some(({ back }) => back);
  const ratio = capitalised(family?.ratio?.name ?? "ratio");
  const name = ({ sides }: MeansContrast) => contrastLabel(sides, of, isRatio);
  const estimate = isRatio
    ? { heading: ratio, help: `The first ${family?.ratio?.of ?? "geometric mean"} over the second: 1.10 is 10% more.` }
    : { heading: "Difference", help: "The first less the second." };
  const quantity = family && !isRatio ? quantityOf(means, family) : response;
  const subject = slope === undefined ? (logarithmOf ?? quantity) : `the slope of ${quantity} on ${slope}`;
  const which = contrasts.every((each) => name(each) === name(contrasts[0]))
    ? `, ${name(contrasts[0])}`
    : ` between values of ${of.join(" and ")}`;
  return {
    id: "differences",
    title: `${isRatio ? `${ratio} of` : "Difference in"} ${subject}${which}${by.length > 0 ? `, by ${by.join(" and ")}` : ""}`,
    ...tableParts(
      contrasts,
      by,
      { heading: of.join(", "), name },
      withTotalSds(figureParts(contrasts, estimate, result), means, result),
    ),
    notes: [
      adjustmentInWords(means) ?? [],
      basis,
      cautions,
      result.totalSd && slope === undefined ? [`The total SD of ${response} is ${rounded(result.totalSd, 4)}.`] : [],
      isRatio ? [scaleNote(family?.scale ?? "log")] : [],
      errorsNote(result),
    ].flat(),
  };
}

/** For the methods paragraph. */
export function meansSentences(result: Result): string[] {
  return answeredMeans(result).flatMap((means) => {
    const { logarithmOf, response, contrasts, basis } = means;
    const title = result.family ? familyWords(means, result.family).title : meansTitle(means, response);
    const subject = uncapitalised(title.replace(/^Mean/, "marginal mean"));
    const back =
      logarithmOf === undefined
        ? ""
        : `, and back-transformed to geometric means${contrasts ? " and their ratios" : ""}`;
    return [
      `From the model we estimated the ${subject}${contrasts ? ", with contrasts" : ""}${back}.`,
      ...basis.map((note) =>
        note.replace(/^Averaged/, "These were averaged").replace(/^Held at/, "They were taken at"),
      ),
      adjustmentInWords(means)?.replace(/^p /, "For the contrasts, p ") ?? "",
    ];
  });
}
