/** Ways through a solid, along its medial axis. */
import { graphOf } from "../../geometry/graph.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { length3, pointAt, type Vec3 } from "../../geometry/vector.ts";

/** The vertex of the axis whose ball is nearest to a point. */
export function nearestBall({ positions, radii }: MedialMesh, [x, y, z]: Vec3): number {
  let nearest = 0, least = Infinity;
  for (let v = 0; v < radii.length; v++) {
    const gap = length3(positions[3 * v] - x, positions[3 * v + 1] - y, positions[3 * v + 2] - z) - radii[v];
    if (gap < least) [nearest, least] = [v, gap];
  }
  return nearest;
}

/** Returns a function that gives the shortest way from a point to one of some ends. It is empty if there is none. */
export function pathsTo(axis: MedialMesh, ends: readonly Vec3[]): (from: Vec3) => Vec3[] {
  const paths = ShortestPaths.along(graphOf(axis.radii.length, axis.edges), axis.positions);
  paths.addSources(ends.map((p) => nearestBall(axis, p)));
  return (from) => {
    const start = nearestBall(axis, from);
    return paths.costs[start] < Infinity ? paths.from(start).map((v) => pointAt(axis.positions, v)) : [];
  };
}
