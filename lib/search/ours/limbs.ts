/** Decides which of the curves that end freely are limbs. The others run to corners, or to bumps of the surface. */
import FlatQueue from "flatqueue";
import type { Graph } from "../../geometry/graph.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { isWedged, WEDGED } from "../../geometry/queries/wedged_ball.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distanceAt, pointAt } from "../../geometry/vector.ts";

/** A limb is somewhere this many half-widths from its end. A hemisphere reaches 1, and the rest allows for noise. */
const LIMB_LENGTH = 1.15;
/** A limb sticks out of the rest by that one's width, held between one and this many of the finest half-widths. */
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

/** Whether each vertex stands. Of the balls that lie in a limb, the one that sticks out farthest gets its curve first. */
export function limbs(solid: Solid, axis: MedialMesh, graph: Graph, widths: Float64Array, finest: number): Uint8Array {
  const { positions, radii } = axis;
  const parents = parentsOf(axis, graph, widths);
  // On the way inward, a neck must come before any ball beside which this one is a corner.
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
    // The flap of a convex edge is narrow on the axis too, but is not wedged. Nor is the mouth of a sac, whose end is.
    if (isInLimb(tip, (neck) => isWedgedAt(radii[tip] > radii[neck] ? tip : neck))) {
      for (let v = tip; !stands[v]; v = parents[v]) keep(v);
    } else candidates = candidates.filter((v) => v !== tip);
  }
  return stands;
}
