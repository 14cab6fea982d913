import type { Entry, Row } from "./row.ts";

/** What a run covers. All shards of one run agree on it. */
export interface Scope {
  /** `benchmark` is the whole standard set, `subset` some of it, `field` all or some of the field set, and `folder` other meshes. */
  dataSet: "benchmark" | "quick" | "subset" | "field" | "folder";
  shapes: string[];
  /** Those of the shapes that are in the quick set. */
  quickShapes: string[];
  seed: number;
}

/** All that a report is made from. */
export interface Results extends Scope {
  entries: Entry[];
  /** The times of reconstruction on a grid. */
  gridRows: Row[];
}

export const rowsOf = ({ entries }: Results, method?: string): Row[] =>
  entries.map(({ row }) => row).filter((row) => row.method === (method ?? row.method));

export const methodsOf = (results: Results): string[] => [...new Set(rowsOf(results).map(({ method }) => method))];

export const succeeded = (rows: Row[]): Row[] => rows.filter(({ status }) => status === "ok");
