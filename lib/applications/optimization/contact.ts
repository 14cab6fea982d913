/**
 * A penalty that keeps the graph's topology. If convex primitives meet only where their elements share a vertex, their
 * union has the graph's homotopy type, by the nerve theorem. So it charges for two primitives that come close without a
 * common vertex, which would make a loop, and for the three sides of a triangle, which would fill one.
 */
import { REACH, type Sample } from "./density.ts";

/** High enough to keep bars about three voxels apart. Any closer, and their partly filled voxels would carry load across. */
const WEIGHT = 3;

/** WEIGHT · Π (1 + φ/REACH)². Its derivatives are added to the samples' weights. */
function charge(...samples: Sample[]): number {
  const energy = samples.reduce((product, { phi }) => product * (1 + phi / REACH) ** 2, WEIGHT);
  for (const sample of samples) sample.weight += 2 * energy / (REACH + sample.phi);
  return energy;
}

export function contactPenalty(stacks: readonly Sample[], elements: readonly (readonly number[])[]): number {
  const shared = (a: Sample, b: Sample): number | undefined =>
    elements[a.owner].find((v) => elements[b.owner].includes(v));
  let penalty = 0;
  for (const last of stacks) {
    if (!last.earlier) continue;
    const close: Sample[] = [];
    for (let sample: Sample | undefined = last; sample; sample = sample.earlier) close.push(sample);
    for (let i = 1; i < close.length; i++) {
      for (let j = 0; j < i; j++) {
        const vertex = shared(close[i], close[j]);
        if (vertex === undefined) penalty += charge(close[i], close[j]);
        for (let k = 0; k < j && vertex !== undefined; k++) {
          if (elements[close[k].owner].includes(vertex)) continue;
          const triangle = shared(close[k], close[i]) !== undefined && shared(close[k], close[j]) !== undefined;
          if (triangle) penalty += charge(close[i], close[j], close[k]);
        }
      }
    }
  }
  return penalty;
}
