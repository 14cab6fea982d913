/**
 * Tells which handles a loop inside the solid goes round. By Alexander duality, its linking numbers with the surface's
 * generating loops decide that. Each generator is swept upward into a curtain, and modulo 2 the linking number is the
 * number of times that the loop crosses it.
 */
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { counting, nextHalfedge, previousHalfedge } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { trianglesAlong } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, pointAt, type Vec3 } from "../geometry/vector.ts";

/** A bit for each curtain that a segment crosses an odd number of times. */
export type Linking = (p: Vec3, q: Vec3) => bigint;

/** Nearly along an axis, which keeps the curtains' boxes thin, but not in the plane of a CAD part's faces. */
const UP: Vec3 = [0.00173, 0.00131, 1.1];

const ROOT = -1, UNSEEN = -2;

/** Tree–cotree decomposition: the half-edges on the surface's 2g generating loops, each with a bit for its loops. */
function generators({ mesh: { positions, triangles }, twins }: Solid): Map<number, bigint> {
  // The half-edge by which a breadth-first tree comes to each vertex.
  const arrival = new Int32Array(positions.length / 3).fill(UNSEEN);
  const inTree = new Uint8Array(triangles.length);
  triangles.forEach((root, first) => {
    if (arrival[root] !== UNSEEN) return;
    arrival[root] = ROOT;
    const queue = [first];
    for (const start of queue) {
      let h = start;
      do {
        const v = triangles[nextHalfedge(h)];
        if (arrival[v] === UNSEEN) {
          arrival[v] = h;
          inTree[h] = inTree[twins[h]] = 1;
          queue.push(twins[h]);
        }
        h = twins[previousHalfedge(h)];
      } while (h !== start);
    }
  });
  const cotree = new DisjointSets(triangles.length / 3);
  const loops = new Map<number, bigint>();
  for (let h = 0, bit = 1n; h < triangles.length; h++) {
    if (inTree[h] || h > twins[h] || cotree.union(h / 3 | 0, twins[h] / 3 | 0)) continue;
    // An edge in neither tree closes a loop with the ways from its ends to the root.
    loops.set(h, bit);
    for (const end of [triangles[h], triangles[twins[h]]]) {
      for (let g = arrival[end]; g !== ROOT; g = arrival[triangles[g]]) loops.set(g, (loops.get(g) ?? 0n) ^ bit);
    }
    bit <<= 1n;
  }
  return loops;
}

export function linkingOf(solid: Solid): Linking {
  if (solid.betti[1] === 0) return () => 0n;
  const { positions, triangles } = solid.mesh;
  const loops = [...generators(solid)];
  // Two triangles for each half-edge, which reach out of the solid.
  const corners = Float64Array.from(loops.flatMap(([h]) => {
    const [a, b] = [h, nextHalfedge(h)].map((g) => pointAt(positions, triangles[g]));
    const [aboveA, aboveB] = [a, b].map((p) => addScaled(p, UP, solid.size));
    return [a, b, aboveB, a, aboveB, aboveA].flat();
  }));
  const curtains = buildBvh({ positions: corners, triangles: counting(corners.length / 3) });
  return (p, q): bigint => trianglesAlong(curtains, p, q).reduce((bits, t) => bits ^ loops[t >> 1][1], 0n);
}
