/** Past one of these the answer is `too-large`, before any large allocation. */
export const LIMITS = {
  fileBytes: 1_500_000_000,
  /** Of a workbook's XML, unpacked. */
  workbookBytes: 400_000_000,
  columns: 20_000,
  coefficients: 1_000,
  /** Rows times coefficients. */
  designCells: 150_000_000,
  /** Rows in one group of an OU, given or exact spatial matrix. */
  denseRows: 5_000,
  /** Under Vecchia's approximation: rows times neighbours, and the operations in one factor. */
  neighbourCells: 40_000_000,
  neighbourOperations: 2e10,
  /** The default takes more neighbours only up to this many. */
  defaultNeighbourOperations: 2e9,
  /** Random effects that cut across the groups of the largest term, and that the rows connect. */
  crossedEffects: 6_000,
  /** Absorbed levels, beside the largest effect's, whose cross-products are formed. More are solved for by iteration. */
  absorbedLevels: 3_000,
  visits: 30,
  varianceGroups: 500,
  correlationLevels: 200,
  armaOrder: 12,
  /** The furthest lag of a seasonal ARMA. */
  armaReach: 400,
  /** Where a seasonal series has gaps: its rows times the square of that lag. */
  seasonalGapOperations: 5e7,
  formulaNesting: 50,
  draws: 100_000,
  /** For CR2: clusters times the cube of the coefficients. */
  clusterOperations: 2e10,
  /** For a small-sample correction: error parameters times the square of the coefficients. */
  correctionCells: 50_000_000,
  /** Means, or contrasts, in one request. */
  means: 5_000,
  /** In one family, whose distribution has that many dimensions. */
  dunnettContrasts: 100,
  /** Rows to predict in one group, times the cost of whitening. */
  predictionOperations: 2e10,
} as const;

/** Up to this many rows, Durbin-Watson's p and a model-based test's size are exact. */
export const EXACT_ROWS = 500;

/** With fewer groups than this, standard errors are clustered only where the model says so. */
export const FEWEST_CLUSTERS = 8;
