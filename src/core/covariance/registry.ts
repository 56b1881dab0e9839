import type { StructureSpec } from "../model/model";
import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import { ar1 } from "./correlation/ar1";
import { arma } from "./correlation/arma";
import { car1 } from "./correlation/car1";
import { exchangeable } from "./correlation/exchangeable";
import { matrix } from "./correlation/matrix";
import { spatial } from "./correlation/spatial";
import { tree } from "./correlation/tree";
import { unstructured } from "./correlation/unstructured";
import type { Description } from "../model/description";
import type { CorrelationStructure, VarianceStructure } from "./structure";
import { byGroup } from "./variance/by-group";
import { constantPlusPower } from "./variance/constant-plus-power";
import { exponential } from "./variance/exponential";
import { absResiduals, logSquaredResiduals, squaredResiduals } from "./variance/from-residuals";
import { power } from "./variance/power";

export const VARIANCES: readonly VarianceStructure[] = [
  power,
  exponential,
  constantPlusPower,
  byGroup,
  absResiduals,
  squaredResiduals,
  logSquaredResiduals,
];

export const CORRELATIONS: readonly CorrelationStructure[] = [
  ar1,
  arma,
  car1,
  exchangeable,
  unstructured,
  spatial,
  tree,
  matrix,
];

function find<Structure extends Description>(
  registry: readonly Structure[],
  { type }: StructureSpec,
  field: string,
): Structure {
  const structure = registry.find((candidate) => candidate.type === type);
  if (structure) return structure;
  const message = `There is no ${field} of type ${quoted(type)}.${suggestion(
    type,
    registry.map((candidate) => candidate.type),
  )}`;
  throw new AitkenError("bad-model", message, { field });
}

export const varianceOf = (spec: StructureSpec) => find(VARIANCES, spec, "variance");
export const correlationOf = (spec: StructureSpec) => find(CORRELATIONS, spec, "correlation");
