/**
 * Tells which handles a loop inside the solid goes round. By Alexander duality its linking numbers with the loops that
 * generate the surface's homology decide that; modulo 2 they are its crossings of a curtain hung from each.
 */
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { nextHalfedge, previousHalfedge } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { trianglesAlong } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, pointAt, type Vec3 } from "../geometry/vector.ts";

/** A bit for each curtain that a segment crosses an odd number of times. */
export type Linking = (p: Vec3, q: Vec3) => bigint;

/** Nearly along an axis, which keeps the curtains' boxes thin, but not in the plane of a CAD part's faces. */
const UP: Vec3 = [0.00173, 0.00131, 1.1];

/** Tree–cotree decomposition: the half-edges on the surface's 2g generating loops, each with a bit for its loops. */
function generators({ mesh: { positions, triangles }, twins }: Solid): Map<number, bigint> {
  const vertexCount = positions.length / 3, ROOT = -1, UNSEEN = -2;
  const arrival = new Int32Array(vertexCount).fill(UNSEEN), inTree = new Uint8Array(triangles.length);
  triangles.forEach((root, first) => {
    if (arrival[root] !== UNSEEN) return;
    arrival[root] = ROOT;
    const queue = [first];
    for (const start of queue) {
      let h = start;
      do {
        const v = triangles[nextHalfedge(h)];
        if (arrival[v] !== UNSEEN) continue;
        arrival[v] = h;
        inTree[h] = inTree[twins[h]] = 1;
        queue.push(twins[h]);
      } while ((h = twins[previousHalfedge(h)]) !== start);
    }
  });
  const cotree = new DisjointSets(triangles.length / 3), loops = new Map<number, bigint>();
  for (let h = 0, bit = 1n; h < triangles.length; h++) {
    if (inTree[h] || h > twins[h] || cotree.union(h / 3 | 0, twins[h] / 3 | 0)) continue;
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
  const { positions, triangles } = solid.mesh, loops = [...generators(solid)];
  const corners = Float64Array.from(loops.flatMap(([h]) => {
    const [a, b] = [h, nextHalfedge(h)].map((g) => pointAt(positions, triangles[g]));
    const [aboveA, aboveB] = [a, b].map((p) => addScaled(p, UP, solid.size));
    return [a, b, aboveB, a, aboveB, aboveA].flat();
  }));
  const curtains = buildBvh({ positions: corners, triangles: new Uint32Array(corners.length / 3).map((_, v) => v) });
  return (p, q): bigint => trianglesAlong(curtains, p, q).reduce((bits, t) => bits ^ loops[t >> 1][1], 0n);
}
