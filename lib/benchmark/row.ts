import type { Counts, Errors } from "../diagram/metrics.ts";

/** What was found for one method and shape. The keys are those of `metrics.json`, nested ones joined by a dot. */
export interface Findings extends Partial<Counts>, Partial<Errors> {
  /** Why there is no result. */
  failure?: string;
  /** In seconds. */
  time?: number;
  /** Of the row's own process, in megabytes. */
  peakMemory?: number;
  gridError?: number;
  keepsTopology?: boolean;
  resultComponents?: number;
  resultGenus?: number;
  "input.triangles"?: number;
  "input.components"?: number;
  "input.genus"?: number;
  [column: string]: string | number | boolean | undefined;
}

/** A line of `shapes.csv`. */
export interface Row extends Findings {
  method: string;
  shape: string;
  status: "ok" | "failed";
  seed: number;
  threads: number;
  /** How many rows were allowed to run at once. */
  jobs: number;
  commit: string;
  hardware: string;
  /** A hash of the code, the seed and the input files. Empty if the code is not known, and then never reused. */
  key: string;
}

/** A row with its PNG for the gallery, in base 64. */
export interface Entry {
  row: Row;
  picture?: string;
}
