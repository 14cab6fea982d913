import type { Findings } from "./row.ts";

/** What a row runs. */
export type Subject =
  | { kind: "build"; refine: boolean }
  | { kind: "baseline"; name: string }
  | { kind: "module"; path: string }
  | { kind: "medial" | "point2skeleton"; path: string }
  | { kind: "grid"; of: string };

export interface Inputs {
  /** The path of the mesh. */
  mesh: string;
  repair: boolean;
  seed: number;
  threads: number;
  /** An empty folder for the row's files. */
  folder: string;
  /** Whether those files are wanted afterwards. */
  keep: boolean;
}

export interface Task extends Inputs {
  subject: Subject;
}

export interface Outcome {
  findings: Findings;
  /** A PNG, in base 64. */
  picture?: string;
}

export const prefixed = (prefix: string, values: object): Findings =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [`${prefix}.${key}`, value]));

export const secondsSince = (start: number): number => (performance.now() - start) / 1000;
