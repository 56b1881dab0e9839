// Random terms that the data cannot tell from something else in the model.
import { isNestedIn } from "../../design/absorbed/effects";
import type { Design, RandomDesign } from "../../design/design";
import type { CovarianceSpec } from "../../model/model";
import { type Partition, runsOfRows, straddlingRows } from "../../numeric/partition";
import { isAliased, rFactorOf } from "../../numeric/qr";
import { counted, quoted } from "../../phrases";
import { AitkenError, type Remedy } from "../../problems";
import { correlationOf } from "../registry";

const INTERCEPT = "(Intercept)";

function refuse(message: string, ...remedies: Remedy[]): never {
  throw new AitkenError("bad-model", message, {
    field: "formula",
    remedies: remedies.length > 0 ? remedies : undefined,
  });
}

function isConstantWithin({ codes, count }: Partition, column: Float64Array): boolean {
  const seen = new Float64Array(count).fill(NaN);
  return column.every((value, row) => {
    if (Number.isNaN(seen[codes[row]])) seen[codes[row]] = value;
    return seen[codes[row]] === value;
  });
}

const partitionOf = ({ levels }: RandomDesign): Partition => ({ codes: levels.codes, count: levels.names.length });
const areAlike = (a: Partition, b: Partition) => a.count === b.count && !straddlingRows(a, b.codes);

/** X can give each level a mean of its own only if it has as many independent columns that are constant within levels. */
function isAlsoFixed({ x, layout }: Design, levels: Partition): boolean {
  if (layout.absorbed()?.effects.some((effect) => isNestedIn(effect, levels))) return true;
  return levels.count <= x.length && x.filter((column) => isConstantWithin(levels, column)).length >= levels.count;
}

function checkTerm(design: Design, errors: CovarianceSpec, term: RandomDesign): void {
  const { label, group, names, z } = term;
  const levels = partitionOf(term);
  const hasIntercept = names.includes(INTERCEPT);
  if (levels.count < 2)
    refuse(
      `${quoted(group)} has one level in these rows, and ${label} needs several to measure how they differ. Remove the term.`,
    );
  if (levels.count === design.layout.count && hasIntercept && (errors.knownVariance || !errors.correlation))
    refuse(
      errors.knownVariance
        ? `${quoted(group)} has one row per level, so ${label} is the variance between rows, which sigma already measures beside known variances. Remove the term.`
        : `${quoted(group)} has one row per level, so ${label} cannot be told from the rows' own errors. Choose a column that several rows share, or give each row's known sampling variance.`,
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
