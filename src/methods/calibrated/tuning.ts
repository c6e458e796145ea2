/**
 * Every heuristic constant of the method, with the workload that needs it. None bears on the certificate. "The study"
 * is `npm run study`. A "spread" is a row's standard deviation, and the "anchor" is where training says that the test
 * will end.
 */

/** Positions closer than this many spreads are not told apart. A finer one takes more cuts and gains nothing (power networks). */
export const FINEST = 0.03;
/** No loop of cuts or probes takes more rounds (production plans). */
export const MOST_ROUNDS = 60;

export const TRAINING = {
  /** With fewer observations, nothing useful is learned. */
  least: 10,
  /** Beyond this, learning takes time and gains nothing. */
  most: 20_000,
  /** Times √d · N^(3/4). The study's gaps are flat around it. */
  factor: 0.4,
  /** Beyond this d, estimates are pooled and shrunk, and more training gains less than it costs (50 parameters in the study). */
  mostDimensions: 16,
  /** Beyond `large` observations calibration can spare this share, and levels and tail means need it (the study's suppliers). */
  large: 2000,
  largeShare: 1 / 6,
  /** Of entries that advance together, the one whose anchor is worst stops them all (power networks). */
  tiedShare: 1 / 3,
};

export const ANCHOR = {
  /** Each step of tuning is a solve. Most settle in two or three. */
  solves: 6,
  /** The limit on its standard error, in spreads. Heavy tails make the estimate huge. */
  greatestError: 0.5,
};

export const START = {
  /** With fewer expected failures in training, the tail is a guess (lognormal demand at β = 0.99). */
  failuresToTrust: 8,
  /** The sequence then starts this many spreads out, and before that at `farStops` further powers of it. */
  far: 30,
  farStops: 3,
  /** The spreads that the other parameters keep while one that training never saw vary is guarded (rare demand). */
  whileGuarding: 8,
};

export const STOPS = {
  /** In standard errors to either side of the anchor, and each further one is `ratio` times as far (the study). */
  closest: 0.8,
  ratio: 3,
  /** Without training, each set is this share of the last (the study's histograms). */
  shrink: 0.88,
  /** A decision is left out if it fails this many deviations more often in training than its position says (Netlib). */
  stray: 4,
};

/** The most times that a gap is halved. With integers, the edge of feasibility gets half as many. */
export const HALVINGS = 10;
/**
 * The share of the cost that must be at stake for a step, by what it takes (depots, rosters, production plans). Where a
 * line joins the decisions, only a kink in the cost makes one worth while (emergency sources).
 */
export const WORTH_A_STEP = { line: 0.02, search: 0.001, solve: 0.0003, free: 0.00002 };
/** A second sequence halves α, which costs the study up to this share of the objective. It must promise more. */
export const WORTH_SHARING = 0.05;

export const CUTS = {
  /** Beyond this many variables, cuts on a warm basis beat a conic solve, and each solve is dear (power networks, Netlib). */
  largeModel: 200,
  /** They close in on an ellipsoid slowly beyond this many parameters in a row. */
  mostDimensions: 16,
};

export const INTEGERS = {
  /** With more, a cone takes longer than it gains over a linear back-off (depots and projects). */
  mostForCones: 20,
  /** The certificate needs no optimum, and the statistical margin costs far more than this gap (depots). */
  gap: 1e-3,
  nodes: 500,
  /** Searches that only find the anchor, or start the sequence, stop at this gap or after the first node. */
  roughGap: 0.01,
  /** The anchor gets this many of them. */
  anchorSearches: 2,
};

export const SHARING = {
  /** Rows whose correlation is this high fail together, and take one share (power networks). */
  sameDirection: 0.95,
  /** A row that costs nothing still gets this part of an equal share, or its radius would have no limit. */
  leastShare: 0.1,
  /**
   * Falling short by a standard error costs this many times the whole objective near the anchor, and less in so many
   * stretches above it (congested networks, entries that share a budget).
   */
  penalty: 10_000,
  stretches: 5,
  /** Tangents are trusted up to this many spreads from the decision that gave them (power networks, uncertain yields). */
  reach: 1,
  /** With more rows at risk whose spread moves with the decision, equal radii are tried first (Netlib). */
  mostCones: 200,
};

export const TAIL = {
  /** Its cuts are slow beyond this many variables. */
  mostVariables: 25,
  /** The spreads by which they may miss a tail mean (the study's mixtures). */
  tolerance: 0.005,
  /** The failures that it needs for each variable, or it fits their noise (the study's capacity problems). */
  pointsPerVariable: 2,
  /** A second fit gains on skewed data, and a third does not. */
  fits: 2,
  /** The share of the failures that it ignores (the study's heavy tails). */
  trim: 0.4,
  /** The standard errors by which it must win. */
  doubt: 0.5,
  /** A formula with more variables and parameters gets no ellipsoid (production plans). */
  largeFormula: 24,
};

export const LEVELS = {
  /** Each row of a chance entry gets a big-M row for each combination of levels. */
  mostRows: 64,
  /** Even a small search can be hard, so it ends after this many decisions were tried. */
  mostDecisions: 200,
  /** The weight of the product of the marginals, which gives mass to the combinations that training has not seen. */
  smoothing: 0.2,
  /** The sequence gives up these multiples of the risk that calibration will allow (the study's suppliers). */
  riskFactors: [1 / 256, 1 / 64, 1 / 16, 1 / 4, 1 / 2, 3 / 4, 1, 1.3, 2],
};

export const RARE = {
  /** An event may be this many times as frequent in training as the risk allows (portfolios of two-point returns). */
  riskFactor: 2,
  /** Each takes a solve. */
  mostEvents: 20,
};

export const SHAPE = {
  /** Cross-validation of the correlations: its folds, the points that judge each, and the shares of the target to try. */
  folds: 5,
  mostHeldOut: 100,
  intensities: [0, 0.003, 0.03, 0.15, 0.4, 0.7, 1],
  /** With more parameters, a factorization takes longer than the solves, and they are taken as uncorrelated. */
  mostDimensions: 400,
  /** Points beyond this quantile of distance are pulled in (the study's heavy tails). */
  pulledIn: 0.9,
  /** Estimates this many standard errors apart are not pooled (outages beside a demand). */
  apart: 3,
  /** From this many parameters on, pooling gains whatever their true values are (James and Stein, 1961). */
  many: 4,
  /** Each side at which a formula is undefined doubles the faces of a clipped ellipsoid. */
  mostClippedSides: 4,
  /** Such sides are looked for with variables of size 1 and of this size, and that many times within the data's range. */
  probe: 1000,
};
