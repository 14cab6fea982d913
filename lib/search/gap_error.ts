/**
 * What uncovered samples cost. Area alone would rate a lost finger like a shallow shadow, so each sample is charged
 * for its gap, the way to the nearest covered one. The sum estimates the mean error, in percent of the shape's size.
 */
import { distanceAt } from "../geometry/vector.ts";
import type { Samples } from "./samples.ts";

/** The reconstruction passes an uncovered point at about this share of its gap. */
const DEPTH_PER_GAP = 0.25;
/** Gaps beyond this many percent are charged more than their share, for the sake of the Hausdorff distance. */
const WIDE_GAP = 2;
/** The gap on a part with no covered sample at all: the whole size. */
const WIDEST_GAP = 100;
/** Keeps a gap above zero, which marks the covered, even where two samples coincide. */
const LEAST_GAP = 1e-6;

export class GapError {
  /** Zero for covered samples, except during a call. */
  private readonly gaps: Float64Array;
  private readonly queued: Uint8Array;
  /** Of each entry of the samples' graph, in percent of the size. */
  private readonly lengths: Float64Array;

  constructor(private readonly samples: Samples, size: number) {
    const { graph: { starts, neighbours }, positions, areas } = samples;
    this.gaps = new Float64Array(areas.length);
    this.queued = new Uint8Array(areas.length);
    this.lengths = new Float64Array(neighbours.length);
    for (let i = 0; i < areas.length; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        this.lengths[k] = 100 * distanceAt(positions, i, neighbours[k]) / size + LEAST_GAP;
      }
    }
  }

  /** The error when exactly these samples are uncovered. */
  of(uncovered: readonly number[]): number {
    const { gaps, queued, lengths } = this, { starts, neighbours } = this.samples.graph, queue: number[] = [];
    const enqueue = (i: number): void => {
      queued[i] = 1;
      queue.push(i);
    };
    // The rim of each hole has its gap from a covered neighbour.
    for (const i of uncovered) gaps[i] = WIDEST_GAP;
    for (const i of uncovered) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (gaps[neighbours[k]] === 0 && lengths[k] < gaps[i]) gaps[i] = lengths[k];
      }
      if (gaps[i] < WIDEST_GAP) enqueue(i);
    }
    // The gaps spread inward along the shortest ways.
    for (const i of queue) {
      queued[i] = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const j = neighbours[k];
        if (gaps[i] + lengths[k] >= gaps[j]) continue;
        gaps[j] = gaps[i] + lengths[k];
        if (!queued[j]) enqueue(j);
      }
    }
    let sum = 0;
    for (const i of uncovered) {
      sum += DEPTH_PER_GAP * gaps[i] * Math.max(1, gaps[i] / WIDE_GAP);
      gaps[i] = 0;
    }
    return sum / gaps.length;
  }
}

export function uncoveredSamples(counts: Int32Array): number[] {
  const uncovered: number[] = [];
  for (let i = 0; i < counts.length; i++) if (counts[i] === 0) uncovered.push(i);
  return uncovered;
}
