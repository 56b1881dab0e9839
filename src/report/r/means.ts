// R that repeats the adjusted means, slopes and contrasts with emmeans, on the script's own estimates and covariance.
import type { Analysis } from "../../core/analysis/analysis";
import { boundColumns } from "../../core/design/outcome";
import { nestsOf } from "../../core/effects/nesting";
import { withoutFactor } from "../../core/formula/literals";
import { type Axis, type Grid, gridOf } from "../../core/effects/axes";
import { cellAt } from "../../core/effects/cells";
import { logarithmOf } from "../../core/effects/logarithm";
import { combinationsFor, meansOf } from "../../core/effects/means";
import { type Expression, namesIn, partsOf } from "../../core/formula/expression";
import { type MeansRequest, meansTitle } from "../../core/model/means";
import type { Means } from "../../core/result";
import type { InR } from "../../core/standard-errors/estimator";
import { Printer } from "./expressions";
import { regressorsCode, relevelled, responseCode } from "./rows";
import type { Script } from "./script";
import { call, comment, number, numbers, string, vector } from "./syntax";

/** Functions that R evaluates on a grid as it did on the data. */
const REPLAYED = new Set("I c log log2 log10 log1p exp sqrt abs sin cos asinh pmin pmax poly ns".split(" "));
/** More weights than this would drown the script. */
const MOST_WEIGHTS = 2000;

const OWN_WEIGHTS =
  "emmeans cannot make a grid from this formula, so the weights on the coefficients are Aitken's own.";
const OVER_ROWS =
  "An average over the rows is taken as its tangent at the estimates, whose weights are Aitken's own. marginaleffects has the same figures.";
const NESTED = "Nested categories are averaged within their parents, by Aitken's own weights on the coefficients.";
const WITHHELD =
  "Aitken withholds some of these figures. What R prints in their place means nothing, and counts in its adjustment.";

const LOGARITHMS = new Map([
  [Math.E, "log"],
  [2, "log2"],
  [10, "log10"],
]);
const CONTRASTS = { pairwise: "revpairwise", control: "trt.vs.ctrl", consecutive: "consec" } as const;

/** Each column's name in R's formula, or undefined where emmeans could not make the grid from that formula. */
export function namesInFormula(script: Script): Map<string, string> | undefined {
  const { design, frame, inputs } = script;
  const { encoder } = design;
  const isDated = encoder.predictors().some(({ name }) => frame.daysOf(frame.column(name, "formula")));
  if (isDated || encoder.offsets.length > 0 || inputs.absorbed.length > 0) return undefined;
  const isReplayed = (node: Expression) => node.kind !== "call" || REPLAYED.has(node.name);
  const standIns = relevelled(script);
  const names = new Map<string, string>();
  for (const { expression, label, levels } of encoder.variables) {
    const inner = withoutFactor(expression);
    const isPlain = inner.kind === "name" && !frame.orderOf(inner.name) && partsOf(expression).length <= 2;
    if (levels ? levels.length < 2 || !(isPlain || expression.kind === "name") : !partsOf(expression).every(isReplayed))
      return undefined;
    for (const column of namesIn(expression).filter((name) => frame.has(name))) {
      const name = standIns.get(label) ?? script.names.of(column);
      if ((names.get(column) ?? name) !== name) return undefined;
      names.set(column, name);
    }
  }
  return names;
}

function carrierCode(script: Script): string[] {
  const own = `with(data, ${responseCode(script, new Printer(script))})`;
  const response = script.column("used", "response", boundColumns(script.inputs.response) ? `${own}[, 1]` : own);
  return [
    "# This lm only lends emmeans its formula. The estimates and their covariance are those from above.",
    `carrier <- lm(${response} ~ ${regressorsCode(script).rightSide}, data)`,
    "carrier$coefficients[!is.na(coef(carrier))] <- estimate",
  ];
}

function fromFormula(script: Script, grid: Grid, request: MeansRequest, names: ReadonlyMap<string, string>): string {
  const { of, by, others, slope } = grid;
  const nameOf = ({ name }: Axis) => names.get(name) ?? name;
  const valuesOf = (axis: Axis) => {
    if (axis.isAtMean) return `mean(data$${nameOf(axis)})`;
    const isText = script.frame.isCategory(axis.name) || nameOf(axis) !== script.names.of(axis.name);
    return vector(axis.values.map((value) => (isText ? string(String(value)) : number(Number(value)))));
  };
  const specs = [of, by].flatMap((axes) => axes.map(nameOf).join(" * ") || []).join(" | ");
  return call(slope ? "emtrends" : "emmeans", [
    `carrier, ~ ${specs || "1"}`,
    slope && `var = ${string(nameOf(slope))}, delta.var = 1e-6 * sd(data$${nameOf(slope)})`,
    `at = ${call(
      "list",
      [...of, ...by, ...others].map((axis) => `${nameOf(axis)} = ${valuesOf(axis)}`),
    )}`,
    request.weights === "proportional" && 'weights = "proportional"',
    "vcov. = covariance, nesting = NULL, rg.limit = Inf",
  ]);
}

/** The offset is one more coefficient, which is 1 and has no error. */
function fromWeights(script: Script, { fit }: Analysis, grid: Grid, request: MeansRequest): string {
  const { recipes, fullRecipes, offsets } = script.design.encoder;
  const hasOffset = offsets.length > 0 || request.over !== undefined;
  const places = [...recipes.map((recipe) => fullRecipes.indexOf(recipe)), ...(hasOffset ? [fullRecipes.length] : [])];
  const rows = combinationsFor(fit, grid, request).map((weights) => numbers(places.map((j) => weights[j] || 0)));
  const nameOf = ({ name }: Axis) => script.names.of(name);
  const levels = [...grid.of, ...grid.by].map(
    (axis) => `${nameOf(axis)} = ${vector(axis.shown.map(String).map(string))}`,
  );
  return call("emmobj", [
    hasOffset ? "c(estimate, 1), rbind(cbind(covariance, 0), 0)" : "estimate, covariance",
    `levels = ${call("list", levels.length > 0 ? levels : ['rows = "all"'])}`,
    `linfct = ${call("rbind", rows, true)}`,
    grid.of.length > 0 && grid.by.length > 0 && `by.vars = ${vector(grid.by.map(nameOf).map(string))}`,
  ]);
}

function summariesCode(
  { design, result }: Analysis,
  name: string,
  grid: Grid,
  request: MeansRequest,
  means: Means,
): string[] {
  const logarithm = means.logarithmOf === undefined ? undefined : logarithmOf(design);
  const link = request.over || grid.slope ? undefined : design.outcome?.link.value;
  const scale = link ?? (logarithm && LOGARITHMS.get(logarithm.base)) ?? means.transform?.name;
  const shown = (object: string, options: string, isBack = Boolean(scale)) => {
    const summary = `print(summary(${object}, ${options}, level = ${result.level}`;
    return isBack ? `${summary}, type = "response"))` : `${summary}))`;
  };
  const hasRows = means.rows.some(({ estimate }) => estimate !== null);
  const rows = [
    ...(scale ? [`${name} <- update(${name}, tran = "${scale}")`] : []),
    ...(hasRows ? [shown(name, `infer = c(TRUE, ${grid.slope ? "TRUE" : "FALSE"})`)] : []),
  ];
  if (!request.contrasts) return rows;
  const adjust = `adjust = ${string(means.adjust === "dunnett" ? "mvt" : (means.adjust ?? "none"))}`;
  const letters = [
    'if (requireNamespace("multcomp", quietly = TRUE) && requireNamespace("multcompView", quietly = TRUE))',
    `  print(multcomp::cld(${name}, Letters = c(letters, LETTERS), alpha = 1 - ${result.level}, ${adjust}))`,
  ];
  const contrast = call("contrast", [
    name,
    string(CONTRASTS[request.contrasts]),
    request.contrasts === "control" && `ref = ${cellAt(grid.of, ({ baseline }) => baseline) + 1}`,
    adjust,
  ]);
  return [
    ...rows,
    `${name}_contrasts <- ${contrast}`,
    shown(`${name}_contrasts`, "infer = TRUE", Boolean(scale) && !means.transform),
    ...(means.rows.some((row) => row.letters) ? letters : []),
  ];
}

function observedCode({ of, by }: Grid, names: ReadonlyMap<string, string>): string {
  const cells = [...of, ...by].map(({ name }) => string(names.get(name) ?? name));
  const index = cells.length > 0 ? `data[${vector(cells)}]` : 'list(rows = rep("all", nrow(data)))';
  return `print(aggregate(list(raw = model.frame(carrier)[[1]]), ${index}, function(y) c(n = length(y), mean = mean(y), sd = sd(y))))`;
}

/** Defines `means1`, `means1_contrasts` and so on. Where each estimate has its own df, it needs the function `wald`. */
export function meansCode(script: Script, analysis: Analysis, { jointTest, ownP }: InR): string[] {
  const { model, fit, inference, result } = analysis;
  const requests = model.means ?? [];
  if (requests.length === 0) return [];
  script.packages.add("emmeans");
  const names = namesInFormula(script);
  const answers = meansOf(inference, requests, result.level);
  const ownDf = `function(k, dfargs) wald(t(k[seq_along(estimate)]))[["df2"]]`;
  const requestCode = (request: MeansRequest, index: number): string[] => {
    const means = answers[index];
    const title = meansTitle(request);
    if ("error" in means) return [comment(`${title}: left out. ${means.error.message}`)];
    const grid = gridOf(fit, request);
    const isNested = nestsOf(fit, grid).length > 0;
    const inFormula = request.over || isNested ? undefined : names;
    if (!inFormula && means.rows.length * fit.coefficients.length > MOST_WEIGHTS)
      return [comment(`${title}: left out, since its weights are too many to list.`)];
    const name = `means${index + 1}`;
    const printed = [
      ...(means.rows.some(({ estimate }) => estimate !== null) ? means.rows : []),
      ...(means.contrasts ?? []),
    ];
    return [
      comment(`${title}.`),
      ...(request.over ? [comment(OVER_ROWS)] : []),
      ...(isNested && !request.over ? [comment(NESTED)] : []),
      ...(!inFormula && printed.some(({ se }) => se === null) ? [comment(WITHHELD)] : []),
      ...(means.adjust === "dunnett"
        ? ["# For more than two contrasts, R simulates Dunnett's distribution, to about 0.001."]
        : []),
      `${name} <- ${inFormula ? fromFormula(script, grid, request, inFormula) : fromWeights(script, analysis, grid, request)}`,
      jointTest ? `${name}@dffun <- ${ownDf}` : `${name} <- update(${name}, df = df)`,
      ...summariesCode(analysis, name, grid, request, means),
      ...(names && means.rows[0].observed && !fit.design.outcome ? [observedCode(grid, names)] : []),
    ];
  };
  return [
    ...(ownP
      ? [
          comment(
            "emmeans has no bootstrap: the estimates and standard errors are Aitken's, but not p or the intervals.",
          ),
        ]
      : []),
    ...(names ? carrierCode(script) : [comment(OWN_WEIGHTS)]),
    ...requests.flatMap(requestCode),
  ];
}
