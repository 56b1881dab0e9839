// The product of several variance functions, each of whose parameters is named after what it is `on`.
import { type StructureSpec, varianceField, varianceFunctions } from "../../model/model";
import { addScaled } from "../../numeric/vectors";
import { quoted } from "../../phrases";
import { AitkenError, attempt, type Remedy } from "../../problems";
import type { Boundary } from "../parameter";
import { Parts, withFixed } from "../parts";
import type { Variance } from "../structure";

/** What the names of one function's parameters begin with, among these functions. */
export function prefixAmong(specs: readonly StructureSpec[], { on }: StructureSpec): string {
  return specs.length > 1 ? `${String(on)}:` : "";
}

function multiplied(factors: readonly Variance[]): Variance {
  const parts = new Parts(factors);
  const gradient = (values: Float64Array, slopes: Float64Array) =>
    Float64Array.from(
      factors.flatMap((factor) => [
        ...(factor.gradient?.(parts.valuesOf(factor, values), slopes) ?? factor.parameters.map(() => NaN)),
      ]),
    );
  return {
    parameters: parts.parameters,
    factors,
    parameterisation: (held, residuals) => parts.parameterisation(held, residuals),
    followsFit: factors.some(({ followsFit }) => followsFit),
    logDeviations: (values) =>
      factors
        .map((factor) => factor.logDeviations(parts.valuesOf(factor, values)))
        .reduce((sum, logs) => addScaled(sum, 1, logs)),
    gradient: factors.some((factor) => factor.gradient) ? gradient : undefined,
  };
}

/** One function as a factor of the product: a remedy that replaces it leaves the others as they are. */
function factorOf(
  specs: readonly StructureSpec[],
  place: number,
  prepare: (spec: StructureSpec) => Variance,
): Variance {
  const spec = specs[place];
  const prefix = prefixAmong(specs, spec);
  const amongOthers = ({ label, patch }: Remedy): Remedy => {
    if (patch.variance === undefined) return { label, patch };
    const instead = varianceFunctions({ variance: patch.variance ?? undefined });
    return {
      label: instead.length > 0 ? label : `Remove the function of ${String(spec.on)}`,
      patch: { ...patch, variance: varianceField(specs.toSpliced(place, 1, ...instead)) },
    };
  };
  // A parameter may be fixed by its own name, or by the one that it has in the results.
  const fixed = Object.entries(spec.fixed ?? {}).map(([name, value]) => [
    name.startsWith(prefix) ? name.slice(prefix.length) : name,
    value,
  ]);
  const own = attempt(() => withFixed(prepare(spec), { ...spec, fixed: Object.fromEntries(fixed) }, "variance"));
  if (own instanceof AitkenError)
    throw new AitkenError(own.code, own.message, {
      ...own.pointers,
      remedies: own.pointers.remedies?.map(amongOthers),
    });
  const boundary = (end: Boundary): Boundary => ({ ...end, instead: end.instead && amongOthers(end.instead) });
  const parameters = own.parameters.map((parameter) => ({
    ...parameter,
    name: prefix + parameter.name,
    boundaries: [boundary(parameter.boundaries[0]), boundary(parameter.boundaries[1])] as const,
  }));
  return { ...own, parameters };
}

/** Undefined for no functions at all. */
export function productOf(
  specs: readonly StructureSpec[],
  prepare: (spec: StructureSpec) => Variance,
): Variance | undefined {
  if (specs.length < 2) return specs.map((spec) => withFixed(prepare(spec), spec, "variance")).at(0);
  const factors = specs.map((_, place) => factorOf(specs, place, prepare));
  const seen = new Set<string>();
  factors.forEach(({ parameters }, place) => {
    const twice = parameters.find(({ name }) => seen.has(name));
    if (twice) {
      const remedies = [{ label: "Remove the second", patch: { variance: varianceField(specs.toSpliced(place, 1)) } }];
      const message = `Two variance functions have the parameter ${quoted(twice.name)}, and the data cannot tell them apart. Give one of them another column, or remove it.`;
      throw new AitkenError("bad-model", message, { field: "variance", remedies });
    }
    for (const { name } of parameters) seen.add(name);
  });
  return multiplied(factors);
}
