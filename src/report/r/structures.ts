// Asks the model's variance function and correlation how they are written in R.
import { type Parametric } from "../../core/covariance/structure";
import type { InR, RContext } from "../../core/covariance/in-r";
import { correlationOf, varianceOf } from "../../core/covariance/registry";
import type { Fit } from "../../core/fit/fit";
import { FITTED, followsFitted, varianceFunctions } from "../../core/model/model";
import { Printer } from "./expressions";
import { type Given, givenParameters } from "./parameters";
import { correlationGroups, type RandomInR, randomTermsOf } from "./random";
import { offsetColumn } from "./rows";
import type { Script } from "./script";
import { indices, number, string } from "./syntax";
import { stepsColumn, timesColumn } from "./time";

export interface Part extends InR {
  readonly given: readonly Given[];
  /** Where its parameters stand in `p`. */
  readonly own: string;
  readonly isHeld: boolean;
}

/** Ω, in R's terms. */
export interface Errors {
  readonly given: readonly Given[];
  /** Each row's variance, as far as the weights give it. */
  readonly known?: string;
  /** The variance functions, which are multiplied. */
  readonly variances: readonly Part[];
  readonly correlation?: Part;
  /** The column that must hold the fitted values, if the variance function follows them. */
  readonly fitted?: string;
  readonly random: readonly RandomInR[];
  /** The column of the known variances that are added. */
  readonly sampling?: string;
}

const numberColumn = (script: Script, source: string) =>
  new Printer(script).column(script.frame.source(source, "variance"));

function contextOf(script: Script, fit: Fit, given: readonly Given[], groups?: string): RContext {
  return {
    layout: script.design.layout,
    files: fit.covariance.files,
    values: given.map(({ value }) => number(value)),
    isHeld: given.every(({ held }) => held),
    number: (source) => (source === FITTED ? script.fitted : numberColumn(script, source)),
    covariate(source, unit = 1) {
      const offset = source === FITTED && offsetColumn(script);
      const values =
        source === FITTED ? (offset ? `I(fitted(.) + ${offset})` : "fitted(.)") : numberColumn(script, source);
      return `form = ~ ${unit === 1 ? values : `I(${values} / ${unit})`}`;
    },
    factor: (column) => script.factor(column),
    steps: () => stepsColumn(script),
    times: () => timesColumn(script),
    position: () => script.column("whole", "position", "seq_len(nrow(data))"),
    form: (covariate) => `form = ~ ${covariate}${groups ? ` | ${groups}` : ""}`,
    string,
  };
}

function knownVariances(script: Script): string | undefined {
  const { weights } = script.design.model;
  if (!weights || weights.as === "frequency") return undefined;
  const values = `data$${numberColumn(script, weights.column)}`;
  return { "inverse-variance": `1 / ${values}`, probability: `1 / ${values}`, variance: values, sd: `${values}^2` }[
    weights.as
  ];
}

function samplingVariances(script: Script): string | undefined {
  const { knownVariance } = script.design.model;
  const column = knownVariance && numberColumn(script, knownVariance.column);
  return knownVariance?.as === "sd" ? script.column("used", "sampling_variance", `data$${column}^2`) : column;
}

export function errorsOf(script: Script, fit: Fit): Errors {
  const { errors, variance, correlation: structure } = fit.covariance;
  const given = givenParameters(fit);
  const random = randomTermsOf(script, fit);
  let next = 0;
  // The parts are asked for in the order of their parameters.
  const part = (structure: Parametric, inR: (r: RContext) => InR): Part => {
    const owned = structure.parameters.map(() => next++);
    const own = owned.map((index) => given[index]);
    const context = contextOf(script, fit, own, correlationGroups(script, fit, random));
    const places = indices(owned);
    return {
      ...inR(context),
      given: own,
      own: own.length === given.length ? "p" : `p[${places}]`,
      isHeld: context.isHeld,
    };
  };
  const { correlation } = errors;
  // A perfect fit leaves no residuals to take weights from.
  const factors = variance?.factors ?? (variance ? [variance] : []);
  const specs = varianceFunctions(errors);
  return {
    given,
    random,
    sampling: samplingVariances(script),
    known: knownVariances(script),
    variances: factors.map((factor, k) => part(factor, (r) => varianceOf(specs[k]).inR(specs[k], r))),
    correlation: correlation && structure && part(structure, (r) => correlationOf(correlation).inR(correlation, r)),
    fitted: variance && followsFitted(errors) ? script.fitted : undefined,
  };
}

/** What a structure's definition needs to be run first. */
export function preparationOf(script: Script, { correlation }: Errors): string[] {
  correlation?.packages?.forEach((name) => script.packages.add(name));
  return correlation?.preparation ? [correlation.preparation] : [];
}
