import { type Checkpoint, checkpointFor, type Control } from "../../base/progress.ts";
import { checked, CONTROL, optionsOf } from "../../base/schema.ts";
import { heedStop } from "../../base/stop.ts";
import { areaNormals, type Mesh, triangleCorners } from "../../geometry/mesh.ts";
import { edgeGraph } from "../../geometry/mesh_graph.ts";
import { wedgedBall } from "../../geometry/queries/wedged_ball.ts";
import { asMesh } from "../../geometry/schemas.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { areaNormal, distance, distanceAt, dot, lerp, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";

/** One ball serves the vertices within this share of its radius, over which the thickness changes little. */
const SHARED = 0.25;

/** Each triangle counts by its angle, so the normal does not depend on how a flat wall is cut. */
export function vertexNormals(mesh: Mesh): Float64Array {
  const { positions, triangles } = mesh, normals = areaNormals(mesh);
  const sums = new Float64Array(positions.length);
  for (let t = 0; 3 * t < triangles.length; t++) {
    heedStop();
    const [a, b, c] = triangleCorners(mesh, t), normal = unit(pointAt(normals, t));
    const sides = [unit(sub(b, a)), unit(sub(c, b)), unit(sub(a, c))];
    for (let k = 0; k < 3; k++) {
      const angle = Math.acos(Math.min(1, Math.max(-1, -dot(sides[k], sides[(k + 2) % 3]))));
      for (let i = 0; i < 3; i++) sums[3 * triangles[3 * t + k] + i] += angle * normal[i];
    }
  }
  for (let v = 0; 3 * v < sums.length; v++) sums.set(unit(pointAt(sums, v)), 3 * v);
  return sums;
}

/** At a sharp saddle a vertex's normal may run outside, but a triangle's does not. Where all do, there is no solid. */
function ballBeside(solid: Solid, mesh: Mesh, v: number): { centre: Vec3; radius: number } {
  for (let h = mesh.triangles.indexOf(v); h >= 0; h = mesh.triangles.indexOf(v, h + 1)) {
    const [a, b, c] = triangleCorners(mesh, h / 3 | 0);
    const ball = wedgedBall(solid, lerp(a, lerp(b, c, 0.5), 2 / 3), unit(areaNormal(a, b, c)));
    if (ball) return ball;
  }
  return { centre: pointAt(mesh.positions, v), radius: 0 };
}

/**
 * The thickness at each vertex of a mesh of the solid's surface. One ball serves at least the vertices within `blur` of
 * its own, which bounds the work on a dense mesh.
 */
export async function thicknessOf(
  solid: Solid,
  mesh: Mesh,
  normals: Float64Array,
  blur: number,
  checkpoint: Checkpoint,
): Promise<Float64Array> {
  const { positions, triangles } = mesh;
  const count = positions.length / 3;
  const { starts, neighbours } = edgeGraph(triangles, count);
  const sums = new Float64Array(count), weights = sums.slice(), isServed = new Uint8Array(count);
  const queue = new Uint32Array(count), lastBalls = new Int32Array(count).fill(-1);
  for (let v = 0, balls = 0; v < count; v++) {
    if (isServed[v]) continue;
    if (balls++ % 64 === 0) await checkpoint(v / count);
    const p = pointAt(positions, v), normal = pointAt(normals, v);
    const { centre, radius } = wedgedBall(solid, p, normal) ?? ballBeside(solid, mesh, v);
    // The ball's weight fades out at twice its reach, and stops at a crease, where a thin part may begin.
    const reach = Math.max(blur, SHARED * radius), farthest = distance(p, centre) + reach;
    const isAlike = (u: number): boolean =>
      dot(pointAt(normals, u), normal) > Math.SQRT1_2 && distance(pointAt(positions, u), centre) < farthest;
    queue[0] = lastBalls[v] = v;
    for (let k = 0, end = 1; k < end; k++) {
      const u = queue[k], away = k && distanceAt(positions, u, v) / reach, weight = (1 - away / 2) ** 2;
      if (k > 0 && !(away < 2 && isAlike(u))) continue;
      sums[u] += weight * 2 * radius;
      weights[u] += weight;
      if (away < 1) isServed[u] = 1;
      for (let i = starts[u]; i < starts[u + 1]; i++) {
        if (lastBalls[neighbours[i]] !== v) queue[end++] = neighbours[i];
        lastBalls[neighbours[i]] = v;
      }
    }
  }
  await checkpoint(1);
  return sums.map((sum, v) => sum / weights[v]);
}

/** For each vertex of a closed mesh, the diameter of the ball that is wedged between the walls under it. */
export async function localThickness(mesh: Mesh, options: Control = {}): Promise<Float64Array> {
  checked(optionsOf(CONTROL), options);
  const solid = solidOf(asMesh(mesh));
  return await thicknessOf(solid, solid.mesh, vertexNormals(solid.mesh), 0, checkpointFor("thickness", options));
}
