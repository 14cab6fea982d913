/** A set cover, as the local search and the solver take and give it. */

/** Each set lists its points, which number from 0 to `pointCount` − 1. */
export interface CoverProblem {
  pointCount: number;
  sets: number[][];
}

export interface Cover {
  /** Indices of sets. */
  picks: number[];
  /** No cover has fewer sets. */
  lowerBound: number;
  /** Whether the solver ran out of time, which makes the cover depend on the machine. */
  timedOut: boolean;
}

/** The problem on its maximal sets, and a small cover of it: where the solver starts. */
export interface CoverStart extends CoverProblem {
  /** The index that each set had in the whole problem. */
  sources: number[];
  picks: number[];
}
