/** Decides which of the curves that end freely are limbs. The others run to corners, or to bumps of the surface. */
import FlatQueue from "flatqueue";
import type { Graph } from "../../geometry/graph.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { isWedged, WEDGED } from "../../geometry/queries/wedged_ball.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distanceAt, pointAt } from "../../geometry/vector.ts";

/** A limb has a neck this many half-widths from its end. A hemisphere gives 1, and the rest allows for noise. */
const LIMB_LENGTH = 1.15;
/** A limb must stick out of its parent by the parent's width, clamped to between one and this many `finest`. */
const PROTRUSION = 3;

/** Burns the curves from their ends. Gives the vertex that each burned into, or −1 on loops, on sheets and at centres. */
function parentsOf({ positions }: MedialMesh, { starts, neighbours }: Graph, widths: Float64Array): Int32Array {
  const parents = new Int32Array(widths.length).fill(-1);
  const degrees = Array.from(widths, (_, v) => starts[v + 1] - starts[v]);
  const times = widths.slice();
  const ends = new FlatQueue();
  for (const v of degrees.keys()) if (degrees[v] === 1) ends.push(v, times[v]);
  for (let v = ends.pop(); v !== undefined; v = ends.pop()) {
    if (degrees[v] === 0) continue;
    const parent = neighbours.subarray(starts[v], starts[v + 1]).find((u) => parents[u] < 0)!;
    parents[v] = parent;
    times[parent] = Math.max(times[parent], times[v] + distanceAt(positions, parent, v));
    degrees[parent]--;
    if (degrees[parent] === 1) ends.push(parent, times[parent]);
  }
  return parents;
}

/** Whether each vertex is kept. Limbs are added one by one, first the one that sticks out farthest. */
export function limbs(solid: Solid, axis: MedialMesh, graph: Graph, widths: Float64Array, finest: number): Uint8Array {
  const { positions, radii } = axis;
  const parents = parentsOf(axis, graph, widths);
  // A vertex is in a limb if the path inward passes a neck before the radius grows as fast as in a corner.
  const isInLimb = (v: number, confirms: (neck: number) => boolean): boolean => {
    const isCorner = (u: number, sizes: Float64Array = radii): boolean =>
      sizes[u] - radii[v] > WEDGED * distanceAt(positions, u, v);
    for (let u = parents[v]; u >= 0 && !isCorner(u); u = parents[u]) {
      const isNeck = distanceAt(positions, u, v) + radii[v] > LIMB_LENGTH * Math.max(widths[u], finest);
      // On a coarse axis one ball alone can pass for a neck. The last has no next, so its half-width must agree.
      if (isNeck && !(parents[u] < 0 ? isCorner(u, widths) : isCorner(parents[u])) && confirms(u)) return true;
    }
    return false;
  };
  const isWedgedAt = (v: number): boolean => isWedged(solid, pointAt(positions, v), radii[v]);
  const stands = new Uint8Array(radii.length);
  // How much farther each ball sticks out of those that stand than a limb must.
  const heights = new Float64Array(radii.length).fill(Infinity);
  let candidates = [...radii.keys()].filter((v) => isInLimb(v, () => true));
  const keep = (u: number): void => {
    const reach = widths[u] + Math.min(Math.max(2 * widths[u], finest), PROTRUSION * finest);
    stands[u] = 1;
    for (const v of candidates) heights[v] = Math.min(heights[v], distanceAt(positions, u, v) + radii[v] - reach);
    candidates = candidates.filter((v) => heights[v] > 0);
  };
  for (const v of radii.keys()) if (parents[v] < 0) keep(v);
  while (candidates.length > 0) {
    const tip = candidates.reduce((u, v) => heights[u] >= heights[v] ? u : v);
    // The axis is also narrow under a convex edge, but no walls face each other there. In a sac they do so at the tip.
    if (isInLimb(tip, (neck) => isWedgedAt(radii[tip] > radii[neck] ? tip : neck))) {
      for (let v = tip; !stands[v]; v = parents[v]) keep(v);
    } else candidates = candidates.filter((v) => v !== tip);
  }
  return stands;
}
