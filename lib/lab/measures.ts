/** What the columns of a build's row mean, for tables and axes. */
import { ERROR_FLOOR } from "../view/plots/axes.ts";

const OF_SIZE = "(% of size)";
const LABELS: Record<string, string> = {
  v: "Vertices",
  e: "Edges in no face",
  f: "Faces",
  d: "Elements",
  c: "Parameters",
  eps: `Mean error ${OF_SIZE}`,
  eps1: `Error from the shape ${OF_SIZE}`,
  eps2: `Error to the shape ${OF_SIZE}`,
  areaEps: `Error by area ${OF_SIZE}`,
  hausdorff: `Hausdorff distance ${OF_SIZE}`,
  skeletonError: `Skeleton error ${OF_SIZE}`,
  skeletonWorst: `Worst skeleton error ${OF_SIZE}`,
  skeletonVolume: "Share of the volume in the envelope",
  coverage: "Share of the area covered",
  bytes: "File size (bytes)",
  time: "Time (s)",
  cpuSeconds: "Processor time (s)",
  peakMemory: "Peak memory (MB)",
};

export const labelOfColumn = (column: string): string => Object.hasOwn(LABELS, column) ? LABELS[column] : column;

export const ERROR_NOTE = `Errors are in percent of the longest side, and below ${ERROR_FLOOR.toFixed(5)} count as 0.`;
