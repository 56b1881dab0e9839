// Adjusted means and slopes, and the comparisons between them.
import type { Design } from "../design/design";
import { responseInWords } from "../design/outcome";
import type { Fit } from "../fit/fit";
import { LIMITS } from "../limits";
import { type Adjustment, ADJUSTMENTS_FOR, cellLabel, type Contrasts, type MeansRequest } from "../model/means";
import { remembered } from "../numeric/vectors";
import { counted, listed, quoted, whole } from "../phrases";
import { AitkenError, attempt } from "../problems";
import { type Progress, silent } from "../progress";
import type { Mean, Means, MeansContrast, MeansFault } from "../result";
import type { Inference } from "../inference/inference";
import { adjusted } from "./adjustment";
import { type Axis, exposuresOf, type Grid, gridOf, meansError } from "./axes";
import { cellAt, cellCount, placesIn } from "./cells";
import { combinationsOf, difference } from "./combinations";
import { estimating, withheld } from "./estimates";
import { lettersOf } from "./letters";
import { backTransformed, logarithmOf, powersOf, transformOf } from "./logarithm";
import { nestsOf } from "./nesting";
import { notesOf } from "./notes";
import { observedIn } from "./observed";
import { combinationsOverRows } from "./over-rows";

const OUTSIDE_RANGE =
  "An interval runs past what the response can be, so it is only rough. Means that are not averaged over the rows have intervals that keep within that.";

type Pair = Pick<MeansContrast, "later" | "earlier">;

/** Among the means of one `by`. */
function pairsOf(contrasts: Contrasts, { of }: Grid): Pair[] {
  const cells = [...Array(cellCount(of)).keys()];
  if (cells.length < 2) {
    const way = of.length > 0 ? `Give ${quoted(of[0].name)} two values or more, in "at".` : 'Name a column in "of".';
    throw meansError(`There is only one figure, so nothing can be compared. ${way}`);
  }
  if (contrasts === "consecutive") return cells.slice(1).map((later) => ({ later, earlier: later - 1 }));
  if (contrasts === "pairwise")
    return cells.flatMap((earlier) => cells.slice(earlier + 1).map((later) => ({ later, earlier })));
  const control = cellAt(of, ({ baseline }) => baseline);
  return cells.filter((cell) => cell !== control).map((later) => ({ later, earlier: control }));
}

function adjustmentOf({ contrasts, adjust }: MeansRequest): Adjustment {
  const suitable = contrasts ? ADJUSTMENTS_FOR[contrasts] : ["none" as const];
  if (adjust === undefined || suitable.includes(adjust)) return adjust ?? suitable[0];
  throw meansError(
    contrasts
      ? `The adjustment ${quoted(adjust)} does not hold for ${contrasts} contrasts. Their choices are ${listed(suitable.map(quoted))}.`
      : `The adjustment ${quoted(adjust)} is for contrasts, and none are asked for. Add "contrasts", or remove it.`,
  );
}

function assertFew(count: number, most: number, noun: string): void {
  if (count <= most) return;
  const message = `This asks for ${counted(count, noun)}, and the limit is ${whole(most)}. Name fewer columns, or choose some of their levels in "at".`;
  throw new AitkenError("too-large", message, { field: "means" });
}

/** Absorbed effects are never estimated, so only a figure that they cancel in can be. Gives why this one cannot. */
function absorbedIn({ inputs }: Design, varied: readonly Axis[] | "all"): string | undefined {
  const effects = inputs.absorbed.filter(
    ({ columns }) => varied === "all" || varied.some(({ name }) => columns.includes(name)),
  );
  if (effects.length === 0) return undefined;
  const terms = effects.map(({ columns }) => columns.map((column) => `factor(${column})`).join(":"));
  return `it depends on the absorbed effects, which are not estimated; to get it, add ${terms.join(" + ")} to the regressors in place of absorbing`;
}

const names = (axes: readonly Axis[]) => axes.map(({ name }) => name);

function valuesIn(axes: readonly Axis[], cell: number): Record<string, string | number> {
  return Object.fromEntries(placesIn(axes, cell).map((place, k) => [axes[k].name, axes[k].shown[place]]));
}

/** The ways back to the response's scale, for a mean and for a difference of two. */
function inversesOf(design: Design, { over }: MeansRequest, { slope }: Grid) {
  const { link } = design.outcome ?? {};
  if (slope || (link && over)) return {};
  if (link) return { ofMean: link.mean, ofContrast: link.ratio && Math.exp };
  const transform = transformOf(design);
  if (transform) return { transform, ofMean: transform.inverse };
  const logarithm = logarithmOf(design);
  return { logarithm, ofMean: logarithm && powersOf(logarithm), ofContrast: logarithm && powersOf(logarithm) };
}

function isPerUnit(design: Design, { others }: Grid): boolean {
  const exposures = others.filter(({ name }) => exposuresOf(design).includes(name));
  return exposures.length > 0 && exposures.every(({ isGiven, values }) => isGiven && String(values) === "1");
}

export const combinationsFor = (fit: Fit, grid: Grid, { over, weights }: MeansRequest) =>
  over ? combinationsOverRows(fit, grid) : combinationsOf(fit, grid, weights);

function answer(inference: Inference, request: MeansRequest, level: number, progress: Progress): Means {
  const { fit } = inference;
  const { design } = fit;
  const grid = gridOf(fit, request);
  const { of, by, slope } = grid;
  const adjust = adjustmentOf(request);
  assertFew(cellCount([...of, ...by]), LIMITS.means, "mean");
  const pairs = request.contrasts ? pairsOf(request.contrasts, grid) : [];
  assertFew(pairs.length * cellCount(by), LIMITS.means, "contrast");
  if (adjust === "dunnett") assertFew(pairs.length, LIMITS.dunnettContrasts, "contrast with Dunnett's adjustment");

  const combinations = combinationsFor(fit, grid, request);
  const estimateOf = estimating(inference, level);
  const observed = observedIn(fit, grid);
  const { logarithm, transform, ofMean, ofContrast } = inversesOf(design, request, grid);
  // On the response's scale, a family's effects multiply every figure, and cancel in none.
  const isCurved = design.outcome !== undefined && request.over !== undefined;
  const unknownRows = absorbedIn(design, slope && !isCurved ? [slope] : "all");
  const rows = combinations.map((combination, cell): Mean => {
    progress({ task: "Estimating means", done: cell, total: combinations.length });
    const { t, p, ...figures } = (unknownRows ? withheld(unknownRows) : estimateOf(combination)).figures;
    const back = ofMean && { back: backTransformed(ofMean, figures) };
    const at = valuesIn([...of, ...by], cell);
    // That a slope is 0 is a hypothesis worth testing; that a mean is, seldom.
    return { at, ...figures, ...(slope && { t, p }), ...back, ...(observed && { observed: observed[cell] }) };
  });

  const unknownContrast = ({ later, earlier }: Pair) => {
    const varied = of.filter((_, k) => placesIn(of, later)[k] !== placesIn(of, earlier)[k]);
    // Absorbed effects are constants, so they add nothing to a slope on another column.
    return slope && !unknownRows ? undefined : absorbedIn(design, isCurved ? "all" : varied);
  };
  const contrastsWithin = (group: number): MeansContrast[] => {
    progress({ task: "Comparing means", done: group, total: cellCount(by) });
    const first = group * cellCount(of);
    const comparisons = pairs.map((pair) => {
      const [later, earlier] = [first + pair.later, first + pair.earlier];
      const reason = unknownContrast(pair);
      return {
        later,
        earlier,
        ...(reason ? withheld(reason) : estimateOf(difference(combinations[later], combinations[earlier]))),
      };
    });
    return adjusted(inference, comparisons, adjust, level).map((figures, k) => {
      const { later, earlier } = comparisons[k];
      const sides = [cellLabel(rows[later], names(of)), cellLabel(rows[earlier], names(of))] as const;
      const back = ofContrast && { back: backTransformed(ofContrast, figures) };
      return { at: valuesIn(by, group), sides, later, earlier, ...figures, ...back };
    });
  };
  const families = request.contrasts && [...Array(cellCount(by)).keys()].map(contrastsWithin);
  const lettered = request.contrasts === "pairwise" ? families : undefined;
  const letters = new Map(lettered?.flatMap((family) => [...lettersOf(rows, family, level)]));
  const { basis, cautions } = notesOf(design, grid, request, request.over ? [] : nestsOf(fit, grid));
  const most = design.outcome?.family.isOfTrials ? 1 : Infinity;
  const isOutside = isCurved && !slope && rows.some(({ lower, upper }) => (lower ?? 0) < 0 || (upper ?? 0) > most);
  return {
    response: responseInWords(design.response, design.outcome),
    logarithmOf: logarithm?.of,
    transform: transform && { name: transform.name, of: transform.of },
    over: request.over,
    noun: design.outcome && (isPerUnit(design, grid) ? "rate" : design.outcome.family.mean),
    of: names(of),
    by: names(by),
    slope: slope?.name,
    rows: rows.map((row, cell) => (letters.has(cell) ? { ...row, letters: letters.get(cell) } : row)),
    ...(families && { contrasts: families.flat(), adjust }),
    basis,
    cautions: [...cautions, ...(isOutside ? [OUTSIDE_RANGE] : [])],
    ...(design.givenOffset && { hasOffset: true }),
  };
}

/** The tables and each plot ask for the same answers. */
const answered = new WeakMap<Inference, Map<string, Means | MeansFault>>();

/** A request that does not suit the fit is answered by its fault, and leaves the others standing. */
export function meansOf(
  inference: Inference,
  requests: readonly MeansRequest[],
  level: number,
  progress: Progress = silent,
): (Means | MeansFault)[] {
  const known = remembered(answered, inference, () => new Map<string, Means | MeansFault>());
  return requests.map((request) =>
    remembered(known, JSON.stringify([request, level]), () => {
      const outcome = attempt(() => answer(inference, request, level, progress));
      return outcome instanceof AitkenError ? { error: outcome.problem } : outcome;
    }),
  );
}
