// A covariance is composed of parts, each with parameters of its own. This lines them up in one vector.
import type { StructureSpec } from "../model/model";
import type { Point } from "../numeric/derivatives";
import type { Axis } from "../numeric/descent";
import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import { type Held, type Parameter, type Parameterisation, plainParameterisation, slopesAlongAxes } from "./parameter";
import type { Parametric } from "./structure";

/** The part of the covariance that a parameter belongs to. */
export type Owner = "variance" | "correlation" | "random" | "scale";

/** The model's field that gives each part. */
export const FIELD_OF: Record<Owner, string> = {
  variance: "variance",
  correlation: "correlation",
  random: "formula",
  scale: "knownVariance",
};

export interface OwnedParameter extends Parameter {
  readonly owner: Owner;
}

/** The member with the parameters that its `spec` fixes marked so. Refuses a name or a value that it cannot have. */
export function withFixed<Part extends Parametric>(member: Part, spec: StructureSpec, field: string): Part {
  const fixed = new Map(Object.entries(spec.fixed ?? {}));
  const names = member.parameters.map(({ name }) => name);
  const stranger = [...fixed.keys()].find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw new AitkenError(
      "bad-model",
      `This ${field} has no parameter ${quoted(stranger)} to fix.${suggestion(stranger, names) || " It has none at all."}`,
      { field },
    );
  const parameters = member.parameters.map((parameter) => {
    const value = fixed.get(parameter.name);
    if (value === undefined) return parameter;
    const { lower, upper, included } = parameter.range;
    if ((value > lower && value < upper) || included?.includes(value)) return { ...parameter, fixedAt: value };
    const range = upper === Infinity ? `above ${lower}` : `between ${Number(lower.toPrecision(4))} and ${upper}`;
    throw new AitkenError("bad-model", `${parameter.name} is fixed at ${value}, but it must lie ${range}.`, { field });
  });
  return { ...member, parameters };
}

/** Several members as one, whose parameters are theirs in turn. */
export class Parts implements Parametric {
  readonly parameters: readonly Parameter[];
  private readonly starts = new Map<Parametric, number>();

  constructor(private readonly members: readonly Parametric[]) {
    let start = 0;
    for (const member of members) {
      this.starts.set(member, start);
      start += member.parameters.length;
    }
    this.parameters = members.flatMap((member) => member.parameters);
  }

  /** Where a part's parameters begin. */
  startOf(member: Parametric): number {
    return this.starts.get(member) ?? NaN;
  }

  /** One part's own entries of a vector that has all the parts'. */
  valuesOf(member: Parametric, values: Float64Array): Float64Array {
    return values.slice(this.startOf(member), this.startOf(member) + member.parameters.length);
  }

  figures(values: Float64Array): Float64Array {
    const figures = values.slice();
    for (const member of this.members)
      if (member.figures) figures.set(member.figures(this.valuesOf(member, values)), this.startOf(member));
    return figures;
  }

  parameterisation(held: Held, residuals: () => Float64Array): Parameterisation {
    const axes: Axis[] = [];
    const filled = this.members.flatMap((member) => {
      const { parameters } = member;
      const ownHeld = held.slice(this.startOf(member), this.startOf(member) + parameters.length);
      const own = member.parameterisation?.(ownHeld, residuals) ?? plainParameterisation(parameters, ownHeld);
      const firstAxis = axes.length;
      axes.push(...own.axes);
      const pointIn = (point: Point) => point.slice(firstAxis, firstAxis + own.axes.length);
      return parameters.length > 0 ? { member, own, firstAxis, pointIn } : [];
    });
    if (filled.length === 1) return filled[0].own;
    return {
      axes,
      values: (point) => {
        const values = new Float64Array(this.parameters.length);
        for (const { member, own, pointIn } of filled) values.set(own.values(pointIn(point)), this.startOf(member));
        return values;
      },
      point: (values) => {
        const point = new Float64Array(axes.length);
        for (const { member, own, firstAxis } of filled) point.set(own.point(this.valuesOf(member, values)), firstAxis);
        return point;
      },
      slopesAlong: (point, slopes) => {
        const along = new Float64Array(axes.length);
        for (const { member, own, firstAxis, pointIn } of filled)
          along.set(slopesAlongAxes(own, pointIn(point), this.valuesOf(member, slopes)), firstAxis);
        return along;
      },
    };
  }
}
