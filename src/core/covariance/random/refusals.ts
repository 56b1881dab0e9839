// Random terms that the data cannot tell from something else in the model.
import { isNestedIn } from "../../design/absorbed/effects";
import { INTERCEPT } from "../../design/coding";
import type { Design, RandomDesign } from "../../design/design";
import { isBinary } from "../../design/outcome";
import { randomEffectsOf, withRandomEffects } from "../../formula/random-terms";
import { readTerms, writeTerms } from "../../formula/terms";
import { quoteName } from "../../formula/expression";
import type { CovarianceSpec } from "../../model/model";
import { isConstantWithin, type Partition, runsOfRows, straddlingRows } from "../../numeric/partition";
import { isAliased, rFactorOf } from "../../numeric/qr";
import { counted, quoted, whole } from "../../phrases";
import { AitkenError, type Remedy } from "../../problems";
import { correlationOf } from "../registry";

function refuse(message: string, ...remedies: Remedy[]): never {
  throw new AitkenError("bad-model", message, {
    field: "formula",
    remedies: remedies.length > 0 ? remedies : undefined,
  });
}

const partitionOf = ({ levels }: RandomDesign): Partition => ({ codes: levels.codes, count: levels.names.length });
const areAlike = (a: Partition, b: Partition) => a.count === b.count && !straddlingRows(a, b.codes);

/** X can give each level a mean of its own only if it has as many independent columns that are constant within levels. */
function isAlsoFixed({ x, layout }: Design, levels: Partition): boolean {
  if (layout.absorbed()?.effects.some((effect) => isNestedIn(effect, levels))) return true;
  return levels.count <= x.length && x.filter((column) => isConstantWithin(levels, column)).length >= levels.count;
}

/** The formula with one grouping's random terms as a plain intercept, or with all random terms gone. */
function formulaWith({ model, layout }: Design, interceptOf?: string): string | undefined {
  const terms = readTerms(model.formula, layout.frame.table.names);
  if (!terms) return undefined;
  const effects = interceptOf === undefined ? [] : randomEffectsOf(terms);
  const isOwn = ({ columns }: (typeof effects)[number]) => columns.map(quoteName).join(":") === interceptOf;
  const own = effects.filter(isOwn).slice(0, 1);
  const plain = own.map(({ columns }) => ({ columns, intercept: true, slopes: [] }));
  return writeTerms(withRandomEffects(terms, [...plain, ...effects.filter((each) => !isOwn(each))]));
}

/** The family says how far a count or several trials spread, so an effect for each row is what they spread beyond that. */
const hasKnownSpread = ({ outcome }: Design) => outcome !== undefined && !isBinary(outcome) && !outcome.family.hasTheta;

/** The effects and the rows' own errors must leave each other something to measure. Known variances do that. */
function checkRowsLeft(design: Design, term: RandomDesign): void {
  const { label, group, names } = term;
  const levels = partitionOf(term);
  const { count } = design.layout;
  if (design.model.knownVariance || design.model.scale === "known" || levels.count === count) return;
  if (names.includes(INTERCEPT) && isConstantWithin(levels, design.observed)) {
    const holding = design.random.filter((other) => !straddlingRows(levels, other.levels.codes));
    const [{ group: cluster }] = holding.toSorted((a, b) => a.levels.names.length - b.levels.names.length);
    const patch = { formula: formulaWith(design), correlation: null, standardErrors: { type: "cr2", cluster } };
    refuse(
      `The response is the same in all rows of each level of ${quoted(group)}, so there are ${whole(levels.count)} observations of it and not ${whole(count)}, and ${label} leaves no error to measure. Keep one row for each level, or cluster by it.`,
      { label: `Cluster by ${quoted(cluster)} instead`, patch },
    );
  }
  const effects = levels.count * names.length;
  if (effects >= count && !hasKnownSpread(design))
    refuse(
      `${label} has ${counted(names.length, "effect")} for each level of ${quoted(group)}, which is ${whole(effects)} effects for ${whole(count)} rows, so they cannot be told from the rows' own errors. Use fewer effects.`,
      { label: `Use (1 | ${group})`, patch: { formula: formulaWith(design, group) } },
    );
}

function checkTerm(design: Design, errors: CovarianceSpec, term: RandomDesign): void {
  const { label, group, names, z } = term;
  const levels = partitionOf(term);
  const hasIntercept = names.includes(INTERCEPT);
  if (levels.count < 2)
    refuse(
      `${quoted(group)} has one level in these rows, and ${label} needs several to measure how they differ. Remove the term.`,
    );
  const isOfEachRow = levels.count === design.layout.count && hasIntercept && !hasKnownSpread(design);
  if (isOfEachRow && (errors.knownVariance || !errors.correlation))
    refuse(
      errors.knownVariance
        ? `${quoted(group)} has one row per level, so ${label} is noise of each row's own. Remove the term, and give the correlation a nugget if it needs one.`
        : `${quoted(group)} has one row per level, so ${label} cannot be told from the rows' own errors. Choose a column that several rows share, or give each row's known sampling variance.`,
      ...(design.random.length === 1 ? [{ label: "Remove the term", patch: { formula: formulaWith(design) } }] : []),
    );
  if (hasIntercept && isAlsoFixed(design, levels))
    refuse(
      `The fixed terms already give each of the ${counted(levels.count, "level")} of ${quoted(group)} a mean of its own, which leaves nothing for ${label} to measure. Keep the fixed terms to compare these very levels, or the random term to treat them as a sample of levels.`,
    );
  // The levels of a category may each have a variance, though none varies within a group.
  const isIndicator = (column: Float64Array) => !hasIntercept && column.every((value) => value === 0 || value === 1);
  const still = names.find((name, k) => name !== INTERCEPT && !isIndicator(z[k]) && isConstantWithin(levels, z[k]));
  if (still !== undefined)
    refuse(
      `${quoted(still)} does not vary within any level of ${quoted(group)}, so no level has a slope of its own to measure in ${label}. Keep it as a fixed term, beside (1 | ${group}).`,
    );
  const rFactor = rFactorOf(z);
  const aliased = names.find((_, k) => isAliased(rFactor[k], k));
  if (aliased !== undefined)
    refuse(`In ${label}, ${quoted(aliased)} is a combination of the other effects. Remove it.`);
  checkRowsLeft(design, term);
  const structure = errors.correlation && correlationOf(errors.correlation);
  if (hasIntercept && structure?.holdsRandomIntercept && areAlike(levels, runsOfRows(design.layout.groupStarts)))
    refuse(
      `The ${structure.label.toLowerCase()} correlation already lets the rows of a level of ${quoted(group)} share a part of their error, as ${label} does, and the two cannot be told apart. Keep one of them.`,
      { label: "Keep the random term", patch: { correlation: null } },
    );
}

export function checkRandomTerms(design: Design, errors: CovarianceSpec): void {
  for (const [k, term] of design.random.entries()) {
    checkTerm(design, errors, term);
    const sharesEffect = ({ names }: RandomDesign) => names.some((name) => term.names.includes(name));
    const twin = design.random
      .slice(0, k)
      .find((other) => sharesEffect(other) && areAlike(partitionOf(other), partitionOf(term)));
    if (twin)
      refuse(
        `${twin.label} and ${term.label} give the same rows the same effect, and cannot be told apart. Remove one.`,
      );
  }
}
