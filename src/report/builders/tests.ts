import type { AnovaType } from "../../core/model/model";
import { levelText, listed, quoted } from "../../core/phrases";
import type { Result, Test } from "../../core/result";
import { type Cell, figure, type ReportColumn, type ReportTable } from "../table";
import { estimateCells, intervalCells, intervalColumns, P_VALUE, STANDARD_ERROR, TERM } from "./columns";

const STATISTIC_HELP = "Wald's statistic: how far the estimates lie from the hypothesis, given their covariance.";
const RESTRICTIONS_HELP = "The number of restrictions tested at once.";

/** Every table of tests, and the methods paragraph, name one statistic. */
export function isChiSquare({ overall, anova, tests = [] }: Result): boolean {
  return [overall, ...anova, ...tests].some((test) => test?.chiSquare !== undefined);
}

function testParts(tests: readonly Test[], first: ReportColumn, result: Result) {
  const byChiSquare = isChiSquare(result);
  const columns: ReportColumn[] = byChiSquare
    ? [
        { heading: "χ²", help: STATISTIC_HELP },
        { heading: "df", help: RESTRICTIONS_HELP },
      ]
    : [
        { heading: "F", help: STATISTIC_HELP },
        { heading: "df1", help: RESTRICTIONS_HELP },
        { heading: "df2", help: "The degrees of freedom of the covariance that the test rests on." },
      ];
  const cells = ({ hypothesis, f, chiSquare, df1, df2, p, reason }: Test): Cell[] => [
    hypothesis,
    figure("statistic", byChiSquare ? (chiSquare ?? null) : f, { reason }),
    figure("df", df1),
    ...(byChiSquare ? [] : [figure("df", df2, { reason })]),
    figure("p", p, { reason }),
  ];
  return {
    columns: [first, ...columns, P_VALUE],
    rows: tests.map((test) => ({ cells: cells(test) })),
    notes: [`Wald tests. Standard errors: ${result.conventions.standardErrors}.`],
  };
}

const ANOVA_TYPES: Record<AnovaType, string> = {
  2: "Type 2: each term is tested after all the terms that do not contain it.",
  3: "Type 3: each term is tested after all the others, averaged equally over categories and at the means of numbers.",
};

export function termTestsTable(result: Result): ReportTable | undefined {
  const { anova, anovaType, overall } = result;
  const tests = overall && anova.length !== 1 ? [...anova, { ...overall, hypothesis: "All terms" }] : anova;
  if (tests.length === 0) return undefined;
  const parts = testParts(
    tests,
    { ...TERM, help: `${ANOVA_TYPES[anovaType]} No hypothesis depends on a baseline.` },
    result,
  );
  const notes = anova.length > 1 ? [ANOVA_TYPES[anovaType], ...parts.notes] : parts.notes;
  return { id: "terms", title: "Tests of terms", ...parts, notes };
}

export function earlierTrendsTable(result: Result): ReportTable | undefined {
  const { eventStudies = [] } = result;
  const tests = eventStudies.flatMap(({ before, time, reference }) => {
    if (!before) return [];
    return [eventStudies.length > 1 ? before : { ...before, hypothesis: `All before ${time} ${reference} are 0` }];
  });
  if (tests.length === 0) return undefined;
  const parts = testParts(tests, { heading: "Hypothesis" }, result);
  const notes = [
    ...tests.flatMap(({ note }) => note ?? []),
    "If the reference is the last period before the event, a small p is evidence against parallel trends. A large p does not show that they are parallel.",
    ...(eventStudies.some(({ isRelative }) => isRelative)
      ? [
          "Where units are treated at different times and their effects differ, the estimates mix other periods' effects in, also before the event.",
        ]
      : []),
    ...parts.notes,
  ];
  return { id: "pretrends", title: "Event study: before the reference", ...parts, notes };
}

export function hypothesesTable(result: Result): ReportTable | undefined {
  if (!result.tests?.length) return undefined;
  return { id: "tests", title: "Hypotheses", ...testParts(result.tests, { heading: "Hypothesis" }, result) };
}

function deltaNotes(tests: readonly Test[]): string[] {
  const named = (some: readonly Test[]) => listed(some.map(({ hypothesis }) => quoted(hypothesis)));
  const nonlinear = tests.filter(({ deltaMethod }) => deltaMethod);
  const weak = tests.filter(({ deltaMethod }) => deltaMethod?.hasWeakDivisor);
  return [
    nonlinear.length > 0 && `By the delta method, as a function of the coefficients: ${named(nonlinear)}.`,
    weak.length > 0 &&
      `In ${named(weak)}, a divisor cannot be told from 0. The ratio could then be of any size, so it has no interval and no p.`,
  ].filter((note) => note !== false);
}

/** The hypotheses that are one equation, each as an estimate with its interval. */
export function contrastsTable(result: Result): ReportTable | undefined {
  const single = (result.tests ?? []).filter(({ estimate }) => estimate !== undefined);
  if (single.length === 0) return undefined;
  return {
    id: "contrasts",
    title: "Contrasts",
    columns: [
      { heading: "Hypothesis" },
      { heading: "Estimate", help: "The equation's left side less its right side: zero if the hypothesis holds." },
      STANDARD_ERROR,
      ...intervalColumns(result.level),
    ],
    rows: single.map((test) => ({ cells: [test.hypothesis, ...estimateCells(test), ...intervalCells(test)] })),
    notes: [
      `The left side less the right side, with its ${levelText(result.level)} confidence interval.`,
      ...deltaNotes(single),
    ],
  };
}
