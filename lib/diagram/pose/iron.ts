/** Irons out the pleats on the inner side of a sharp bend, where the surface would pass through itself. */
import type { Checkpoint } from "../../base/progress.ts";
import { type Mesh, triangleAt, triangleCorners } from "../../geometry/mesh.ts";
import { edgeGraph } from "../../geometry/mesh_graph.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { crossedTriangle } from "../../geometry/queries/crossings.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, distanceAt, lerp, pointAt, type Vec3 } from "../../geometry/vector.ts";

const MOST_ROUNDS = 12, SWEEPS = 3;

/**
 * Smooths `posed`, the places of the solid's vertices, in place. A pleat is a crossing that the pose has made between
 * triangles that lay within `radii` of each other, their distances from the skeleton. Any other is two parts meeting.
 * Only a vertex that `isOwned` by a primitive can take it along. Seams, where primitives cross, are left as they are.
 */
export async function ironPleats(
  { mesh, bvh: restTree }: Solid,
  posed: Float64Array,
  radii: Float64Array,
  isOwned: (v: number) => boolean,
  checkpoint: Checkpoint,
): Promise<void> {
  const { triangles } = mesh, surface: Mesh = { positions: posed, triangles };
  const { starts, neighbours } = edgeGraph(triangles, mesh.positions.length / 3);
  const ringOf = (v: number): number[] => [...neighbours.subarray(starts[v], starts[v + 1])];
  const isFree = (v: number): boolean => isOwned(v) && ringOf(v).every(isOwned);
  const isSuspect = new Uint8Array(posed.length / 3).fill(1);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const tree = buildBvh(surface), pleated: number[] = [];
    for (let t = 0; t < triangles.length / 3; t++) {
      if (t % 4096 === 0) await checkpoint(round / MOST_ROUNDS);
      const corners = triangleAt(triangles, t);
      const other = corners.some((v) => isSuspect[v]) ? crossedTriangle(tree, ...triangleCorners(surface, t)) : -1;
      if (other < 0 || distanceAt(mesh.positions, corners[0], triangles[3 * other]) > radii[corners[0]]) continue;
      if (corners.every(isFree) && crossedTriangle(restTree, ...triangleCorners(mesh, t)) < 0) pleated.push(...corners);
    }
    if (pleated.length === 0) return;
    const patch = [...new Set(pleated.flatMap(ringOf))].filter(isFree);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const v of patch) {
        const ring = ringOf(v);
        const middle = ring.reduce((sum, u) => addScaled(sum, pointAt(posed, u), 1 / ring.length), [0, 0, 0] as Vec3);
        posed.set(lerp(pointAt(posed, v), middle, 0.5), 3 * v);
      }
    }
    isSuspect.fill(0);
    for (const v of patch) isSuspect[v] = 1;
  }
}
