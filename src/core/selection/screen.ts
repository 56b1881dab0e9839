// What a fit's scores say of the ties between rows that its standard errors leave out. It fits nothing.
import type { Analysis } from "../analysis/analysis";
import { Covariance } from "../covariance/covariance";
import { isBinary } from "../design/outcome";
import { designIn } from "../design/subset";
import { type Fit, solve } from "../fit/fit";
import { FILE_ORDER, type ModelPatch } from "../model/model";
import { chiSquareTail, fTail, normalTail } from "../numeric/distributions";
import { crossed, type Partition, withoutMeans } from "../numeric/partition";
import { dot, indicesWhere, lookedUp, picked, product } from "../numeric/vectors";
import { listed, quoted } from "../phrases";
import { unlessRefused } from "../problems";
import { impliedInSpace } from "./candidates";
import { type Factor, Factors, FEWEST_GROUPS, mayGroup, nests, repeats } from "./factors";
import { rolesIn } from "./factors-of";
import { type LayoutColumns, proposeLayout, timeColumnOf } from "./layout-columns";
import { unitNamed } from "./random-steps";
import { clustered, foremostColumns, HC3, neweyWest, type Sandwich } from "./sandwiches";
import { type Excess, excessIn, type Scores, scoresOf } from "./scores";
import { isDense } from "./structures";

/** Past this many rows, so many runs of the file's rows are looked at, of this length each. */
const [MOST_ROWS, RUNS, RUN_LENGTH] = [5000, 8, 250];
const MOST_PLACES = 150;

const MOST_COEFFICIENTS = 6;
/** The p under which like residuals are worth the check, which can see what they do to a standard error. */
const ALIKE = 0.01;

export interface Suspicion extends Excess {
  /** Completes "This model leaves out …". */
  readonly words: string;
  /** It is chosen on all the rows, which only a warning is worth. */
  readonly sandwich?: () => Sandwich;
  /** What that sandwich needs. */
  readonly layout?: ModelPatch;
}

/** Rows that may be tied: the levels of a factor, stretches of time, or patches of a map. */
interface Tie extends Pick<Suspicion, "words" | "sandwich" | "layout"> {
  readonly classes: Partition;
}

/** The places in the fit of some runs of the table's rows. Neighbours in a file are the likeliest to be related. */
function sampledPlaces(rows: Int32Array, rowCount: number): Int32Array {
  const stride = Math.floor(rowCount / RUNS);
  const length = Math.ceil((RUN_LENGTH * rowCount) / rows.length);
  const places: number[] = [];
  for (let place = 0; place < rows.length; place++) if (rows[place] % stride < length) places.push(place);
  return Int32Array.from(places);
}

/** The fit to those rows alone, at the same error parameters, which spares whitening all the others. */
function fitIn({ fit, files }: Analysis, places: Int32Array): Fit | undefined {
  const { design, covariance, values, method, absorber } = fit;
  // These fits rest on all the rows at once, and are slow enough for the look to be cheap beside them.
  if (
    absorber ||
    design.instruments ||
    covariance.errors.variance ||
    design.random.length > 1 ||
    isDense({ correlation: covariance.errors.correlation })
  )
    return undefined;
  return unlessRefused(() => {
    const part = designIn(design, places);
    const own = Covariance.withRandomTerms(covariance.errors, part, files, covariance.isScaleKnown);
    return own.parameters.length === values.length ? solve(part, own, values, method) : undefined;
  });
}

/** About `count` stretches of equally many rows, in the order of these values. */
function stretches(values: Float64Array, count: number): Partition {
  const order = indicesWhere(values.length, () => true).sort((a, b) => values[a] - values[b]);
  const codes = new Int32Array(values.length);
  order.forEach((i, rank) => (codes[i] = Math.floor((rank * count) / values.length)));
  return { codes, count };
}

export class Screen {
  readonly isSampled: boolean;
  readonly factors: Factors;
  private readonly scores: readonly Scores[];
  private readonly residuals: Float64Array;
  private readonly ties: readonly Tie[];
  private readonly layout: LayoutColumns;
  /** The clusters that the standard errors have. */
  private readonly clusters: readonly Partition[];

  constructor(private readonly analysis: Analysis) {
    const { table, fit, design, model, standardErrors } = analysis;
    const { rows, count } = design.layout;
    this.isSampled = count > MOST_ROWS;
    const places = this.isSampled ? sampledPlaces(rows, table.rowCount) : indicesWhere(count, () => true);
    const inTable = lookedUp(rows, places);
    const inFile = inTable.toSorted();
    const part = this.isSampled ? table.someRows?.(inFile) : undefined;
    const rowsInPart = new Map(Array.from(part ? inFile : [], (row, i) => [row, i]));
    const own = this.isSampled ? fitIn(analysis, places) : fit;
    this.residuals = own?.regression().residuals ?? picked(fit.regression().residuals, places);
    this.factors = new Factors(part ?? table, {
      ...rolesIn(design),
      rows: part ? inTable.map((row) => rowsInPart.get(row) ?? 0) : inTable,
      residuals: this.residuals,
    });
    this.scores = scoresOf(own ?? fit, foremostColumns(fit).slice(0, MOST_COEFFICIENTS), own ? undefined : places);
    this.clusters = (standardErrors.estimator.clusterColumns ?? []).map((column) => {
      const { names, codes } = design.layout.frame.column(column, "standardErrors").levels();
      const classes = { codes: lookedUp(codes, inTable), count: names.length };
      return crossed(classes, classes);
    });
    this.layout = proposeLayout(this.factors, model);
    this.ties = [...this.inGroups(), ...this.inTime(), ...this.inSpace()];
  }

  /** The check would fit full matrices that are too large to start on unasked. */
  get hasManyPlaces(): boolean {
    const { model } = this.analysis;
    return this.residuals.length > MOST_PLACES && (this.layout.coordinates !== undefined || isDense(model));
  }

  /** The sandwich on each tie, against the standard errors as they are. Each p is multiplied by the chances. */
  suspicions(): Suspicion[] {
    const all = this.scores.flatMap((scores) => [
      ...this.ofSpread(scores),
      ...this.ties.map(({ classes, ...tie }) => {
        const finer = this.clusters.find((clusters) => nests(clusters, classes));
        return { ...tie, ...this.againstOwn(scores, excessIn(scores, classes, finer), finer) };
      }),
    ]);
    return all.map((suspicion) => ({ ...suspicion, p: Math.min(1, suspicion.p * all.length) }));
  }

  /** With few classes a sandwich sees little, and the residuals themselves see more. */
  hasLikeResiduals(): boolean {
    const { fit, standardErrors } = this.analysis;
    if (fit.covariance.tiesRows || standardErrors.estimator.clusters || standardErrors.kind.countsSteps) return false;
    const { residuals } = this;
    const byVariance = ({ classes }: Tie) => {
      const within = withoutMeans(residuals, classes);
      const [df1, df2] = [classes.count - 1, residuals.length - classes.count];
      return fTail(Math.max(0, ((dot(residuals, residuals) / dot(within, within) - 1) * df2) / df1), df1, df2);
    };
    const times = this.times();
    const inOrder =
      times &&
      picked(
        residuals,
        indicesWhere(times.length, () => true).sort((a, b) => times[a] - times[b]),
      );
    const serial = inOrder ? dot(inOrder.subarray(1), inOrder.subarray(0, -1)) / dot(inOrder, inOrder) : 0;
    const ps = [normalTail(serial * Math.sqrt(residuals.length)), ...this.ties.map(byVariance)];
    return Math.min(...ps) * ps.length < 2 * ALIKE;
  }

  /** Clusters that cross those of the standard errors add to their variance, and not to that of single rows. */
  private againstOwn(scores: Scores, excess: Excess, finer?: Partition): Excess {
    if (finer || this.clusters.length === 0) return excess;
    const own = excessIn(scores, this.clusters[0]).ratio ** 2;
    return { ...excess, ratio: Math.sqrt(Math.max(0, own + excess.ratio ** 2 - 1) / own) };
  }

  private ofSpread({ column, weights, values }: Scores): Suspicion[] {
    const { standardErrors, fit } = this.analysis;
    if (standardErrors.kind.isRobust || fit.covariance.weights.counts || isBinary(fit.design.outcome)) return [];
    const squares = product(values, values);
    const variance =
      dot(values, values) / ((dot(weights, weights) * dot(this.residuals, this.residuals)) / values.length);
    const df = (3 * dot(values, values) ** 2) / dot(squares, squares);
    const sandwich = fit.covariance.tiesRows ? undefined : () => HC3;
    const p = variance > 0 ? chiSquareTail(df * variance, df) : 1;
    return [{ column, ratio: Math.sqrt(variance), p, words: "unequal variances", sandwich }];
  }

  private inGroups(): Tie[] {
    const { factors } = this;
    const { fit, standardErrors } = this.analysis;
    const isNew = (factor: Factor) => factor.count >= FEWEST_GROUPS && !this.clusters.some((own) => nests(factor, own));
    const singles = factors.all.filter((factor) => mayGroup(factor) || factors.isBlock(factor));
    const pairs = this.isSampled ? [] : factors.pairs().filter(({ role }) => role === "unit");
    // Newey-West and its like allow for the ties within a group, or at one time.
    if (standardErrors.kind.countsSteps) return [];
    const used = standardErrors.estimator.clusterColumns?.at(0);
    return [...singles, ...pairs].filter(isNew).map((classes) => {
      const isOwn =
        fit.design.random.some(({ group }) => group === classes.name) || fit.design.model.group === classes.name;
      const crosses = used !== undefined && !nests(this.clusters[0], classes);
      const sandwich = (): Sandwich => {
        const alone = clustered(fit.design, unitNamed(fit.design, classes.name), isOwn);
        return crosses ? { ...alone, spec: { type: "cr1", cluster: [used, classes.name] } } : alone;
      };
      return { classes, words: `a correlation within each ${quoted(classes.name)}`, sandwich };
    });
  }

  /** Of one series. */
  private times(): Float64Array | undefined {
    const { time, group } = this.layout;
    if (time === FILE_ORDER) return Float64Array.from(this.factors.rows);
    const column = time === undefined || group !== undefined ? undefined : timeColumnOf(this.factors, time);
    return column && picked(column.values, this.factors.rows);
  }

  private inTime(): Tie[] {
    const { standardErrors, design } = this.analysis;
    const { time = [] } = this.layout;
    const times = this.times();
    if (!times || standardErrors.kind.countsSteps || this.clusters.length > 0) return [];
    const words = `a correlation along ${listed([time].flat().map(quoted))}`;
    const classes = stretches(times, Math.ceil(Math.sqrt(times.length)));
    return [{ classes, words, sandwich: () => neweyWest(design.layout.count), layout: { time } }];
  }

  private inSpace(): Tie[] {
    const { table, rows } = this.factors;
    const { coordinates } = this.layout;
    if (!coordinates || this.analysis.standardErrors.kind.needs.includes("coordinates")) return [];
    const side = Math.ceil(rows.length ** 0.25);
    const valuesOf = (name: string) => picked(table.column(name).values, rows);
    const [across, along] = coordinates.map((name) => stretches(valuesOf(name), side));
    const classes = crossed(across, along);
    const words = `a correlation between places near in ${listed(coordinates.map(quoted))}`;
    const layout = { coordinates, correlation: impliedInSpace(coordinates, valuesOf) };
    return repeats(classes) ? [{ classes, words, layout }] : [];
  }
}
