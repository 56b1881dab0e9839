// Absorbed effects under a covariance: they are estimated by GLS too, so they go after the whitening.
import type { Covariance } from "../covariance/covariance";
import { IDENTITY } from "../covariance/factor";
import type { Absorber } from "../design/absorbed/absorber";
import type { Whitener } from "../numeric/crossing";

export function absorberOf(covariance: Covariance, whitener: Whitener): Absorber | undefined {
  const absorbed = covariance.layout.absorbed();
  if (whitener === IDENTITY) return absorbed?.unweighted();
  return absorbed?.under(whitener, covariance.tiesRows ? covariance.blocks() : undefined);
}

/** Whitens, and then takes the effects out. */
export function absorbing(whitener: Whitener, absorber: Absorber): Whitener {
  return {
    solve(columns) {
      whitener.solve(columns);
      for (const column of columns) absorber.absorb(column);
    },
    solveTransposed(columns) {
      for (const column of columns) absorber.absorb(column);
      whitener.solveTransposed(columns);
    },
  };
}
