/** What the columns of a build's row mean, for tables and axes. */
import { ERROR_FLOOR } from "../view/axes.ts";

const OF_SIZE = "(% of size)";
const LABELS: Record<string, string> = {
  v: "Vertices",
  e: "Bare edges",
  f: "Faces",
  d: "Elements",
  c: "Parameters",
  eps: `Mean error ${OF_SIZE}`,
  eps1: `Error from the shape ${OF_SIZE}`,
  eps2: `Error to the shape ${OF_SIZE}`,
  areaEps: `Error by area ${OF_SIZE}`,
  hausdorff: `Hausdorff distance ${OF_SIZE}`,
  coverage: "Share of the area covered",
  bytes: "File size (bytes)",
  time: "Time (s)",
  cpuSeconds: "Processor time (s)",
  peakMemory: "Peak memory (MB)",
};

export const labelOfColumn = (column: string): string => Object.hasOwn(LABELS, column) ? LABELS[column] : column;

/** Below this a column holds only rounding. */
export const floorOf = (column: string): number => /^(eps|areaEps)[12]?$|^hausdorff$/.test(column) ? ERROR_FLOOR : 0;
