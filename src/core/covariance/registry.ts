import { entryOf } from "../model/description";
import { type StructureSpec, type ErrorModel, varianceFunctions } from "../model/model";
import { antedependence } from "./correlation/antedependence";
import { ar1 } from "./correlation/ar1";
import { arma } from "./correlation/arma";
import { withBy } from "./correlation/by-level";
import { car1 } from "./correlation/car1";
import { exchangeable } from "./correlation/exchangeable";
import { matrix } from "./correlation/matrix";
import { spatial } from "./correlation/spatial";
import { toeplitz } from "./correlation/toeplitz";
import { tree } from "./correlation/tree";
import { unstructured } from "./correlation/unstructured";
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
  ...[ar1, arma, car1, exchangeable, toeplitz, antedependence, unstructured, spatial, tree].map(withBy),
  matrix,
];

export const varianceOf = ({ type }: StructureSpec) => entryOf(VARIANCES, type, "variance");
export const correlationOf = ({ type }: StructureSpec) => entryOf(CORRELATIONS, type, "correlation");

/** Whether the variances are estimated from residuals, and not by likelihood. */
export const hasFeasibleVariance = (errors: Pick<ErrorModel, "variance">) =>
  varianceFunctions(errors).some((spec) => varianceOf(spec).feasible);
