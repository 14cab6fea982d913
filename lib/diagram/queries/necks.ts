/**
 * Necks are the local minima of a wall's thickness. They can be too small for sampling to find, but on a mesh they lie
 * under a vertex of a concave edge, or where two concave edges pass each other.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { areaNormals, bounds, type Mesh, triangleCorners, twinHalfedges } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { encloses, trianglesNearBox } from "../../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { medialBall } from "../../geometry/queries/medial_ball.ts";
import { clearance, type Solid } from "../../geometry/solid.ts";
import { add, cross, distance, distanceAt, dot, lerp, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";

export type Edge = [from: number, to: number];

/** The wall's thickness at a `share` of the way along an edge. */
export interface Neck {
  edge: Edge;
  share: number;
  thickness: number;
}

/** An edge that bends by less than this many radians is flat but for rounding. One that bends by more than `SHARP` is a crease. */
const FLAT = 1e-6, SHARP = Math.PI / 6;
/** Edges that pass at more than this many times their length are hardly nearer than their ends are. */
const FARTHEST_PASS = 2;

const foot = newFoot();

/** The creases, and the other concave edges that are longer than `shortest`. */
export function concaveEdges(mesh: Mesh, shortest: number): Edge[] {
  const { positions, triangles } = mesh, normals = areaNormals(mesh), edges: Edge[] = [];
  twinHalfedges(triangles, positions.length / 3).forEach((twin, h) => {
    if (twin < h) return;
    const m = unit(pointAt(normals, h / 3 | 0)), n = unit(pointAt(normals, twin / 3 | 0));
    const a = triangles[h], b = triangles[twin];
    const bend = Math.atan2(dot(cross(n, m), unit(sub(pointAt(positions, b), pointAt(positions, a)))), dot(m, n));
    if (bend > (distanceAt(positions, a, b) > shortest ? FLAT : SHARP)) edges.push([a, b]);
  });
  return edges;
}

/** Whether the ball that has these two points of the surface as its poles lies in the solid. */
function spansWall(solid: Solid, p: Vec3, q: Vec3): boolean {
  const middle = lerp(p, q, 0.5), radius = distance(p, q) / 2;
  return radius > 1e-6 * solid.size && clearance(solid, middle) > 0.999 * radius && encloses(solid.bvh, ...middle);
}

/** The thickness under a point, if the wall is at its thinnest there. */
export function neckUnder(solid: Solid, p: Vec3, normal: Vec3): number | undefined {
  const opposite = triangleCorners(solid.mesh, medialBall(solid, p, normal, 0).triangle);
  const thickness = closestOnSimplex(Float64Array.from(opposite.flat()), ...p, foot);
  return spansWall(solid, p, pointAt(foot, 0)) ? thickness : undefined;
}

/** The shares of the segments ab and cd at which their lines are closest. Not finite if they are parallel. */
function closestShares([a, b]: Vec3[], [c, d]: Vec3[]): [number, number] {
  const u = sub(b, a), v = sub(d, c), n = cross(u, v), across = cross(n, sub(c, a));
  return [dot(across, v) / dot(n, n), dot(across, u) / dot(n, n)];
}

/** Where an edge passes another. `thickness` is that at the vertices, which a neck must be below. */
export async function necksBetween(
  solid: Solid,
  positions: Float64Array,
  edges: readonly Edge[],
  thickness: Float64Array,
  checkpoint: Checkpoint,
): Promise<Neck[]> {
  if (edges.length === 0) return [];
  const bvh = buildBvh({ positions, triangles: Uint32Array.from(edges.flatMap(([a, b]) => [a, b, b])) });
  const ends = edges.map((edge) => edge.map((v) => pointAt(positions, v))), necks: Neck[] = [];
  for (const [i, [a, b]] of edges.entries()) {
    if (i % 64 === 0) await checkpoint(i / edges.length);
    const reach = Math.min(FARTHEST_PASS * distanceAt(positions, a, b), Math.max(thickness[a], thickness[b]));
    const { min, max } = bounds(ends[i].flat()), margin: Vec3 = [reach, reach, reach];
    for (const j of trianglesNearBox(bvh, sub(min, margin), add(max, margin))) {
      const shares = closestShares(ends[i], ends[j]);
      if (!shares.every((share) => share > 1e-6 && share < 1 - 1e-6)) continue;
      const [p, q] = [ends[i], ends[j]].map(([from, to], k) => lerp(from, to, shares[k]));
      if (distance(p, q) < reach && spansWall(solid, p, q)) {
        necks.push({ edge: edges[i], share: shares[0], thickness: distance(p, q) });
      }
    }
  }
  return necks;
}
