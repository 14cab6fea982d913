/**
 * The last resort, for patches that enclose a solid only together: the surface on which their generalized winding number
 * has a given level. The grid is tetrahedral, on pairs of points to either side of the patches, and finer where the solid is thin.
 */
import { median } from "simple-statistics";
import { type Checkpoint, during } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { delaunay } from "../../geometry/delaunay.ts";
import { meshInto, meshOutOf, unitFrame } from "../../geometry/frame.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh, triangleAreas, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { rayCaster } from "../../geometry/queries/ray_caster.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { addScaled, areaNormal, centroid, lerp, pointAt, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { sum } from "../draft.ts";
import { TETRAHEDRON } from "../offsets.ts";
import { simplified } from "../simplify.ts";
import { CLEARANCE, SAMPLES, THINNEST_SOLID } from "../tolerances.ts";
import { windingField } from "./winding_field.ts";

export const MOST_SAMPLES = 50_000;
/** Samples across the solid's thickness. */
const ACROSS = 2;
/** How far the points of a pair lie from the surface, in spacings. */
const DEPTH = 0.4;
/** How far simplifying may move the contour, in spacings. */
const ERROR = 0.12;
const HALVINGS = 6;
/** The even permutations of a tetrahedron's corners that bring each one, and each pair, to the front. */
const ORDERS = ["0123", "0231", "0312", "1032", "1203", "1320", "2013", "2130", "2301", "3021", "3102", "3210"]
  .map((order) => [...order].map(Number));

/** How far the solid reaches behind a point of the surface, past patches that overlap there. Several rays are cast, since one may leave by a gap. */
export function depthBehind(bvh: Bvh, p: Vec3, normal: Vec3, size: number): number {
  const start = addScaled(p, normal, -THINNEST_SOLID * size), inward = scale(normal, -1);
  const rays = [inward, ...TETRAHEDRON.map((way) => unit(addScaled(inward, way, 0.4)))];
  return THINNEST_SOLID * size + rays.reduce((depth, ray) => rayCaster(bvh)(...start, ...ray, depth), size);
}

function gridPoints(mesh: Mesh, bvh: Bvh): { points: Float64Array; spacings: Float64Array; isTooCoarse: boolean } {
  const { min, max, size } = bounds(mesh.positions), areas = triangleAreas(mesh);
  const widest = Math.sqrt(sum(areas) / SAMPLES);
  const spacings = areas.map((_, t) => {
    const corners = triangleCorners(mesh, t);
    return Math.min(widest, depthBehind(bvh, centroid(corners), unit(areaNormal(...corners)), size) / ACROSS);
  });
  const weights = areas.map((area, t) => area / spacings[t] ** 2), wanted = Math.ceil(sum(weights));
  const random = seededRandom(1), samples = sampleSurface(mesh, Math.min(wanted, MOST_SAMPLES), random, weights);
  const points: number[] = [];
  samples.triangles.forEach((t, i) => {
    const p = pointAt(samples.positions, i), normal = pointAt(samples.normals, i);
    for (const sign of [1, -1]) points.push(...addScaled(p, normal, sign * DEPTH * spacings[t] * (1 + random() / 10)));
  });
  for (let corner = 0; corner < 8; corner++) {
    points.push(...min.map((low, k) => corner >> k & 1 ? max[k] + size / 10 : low - size / 10));
  }
  return {
    points: Float64Array.from(points),
    spacings: Float64Array.from(samples.triangles, (t) => spacings[t]),
    isTooCoarse: wanted > MOST_SAMPLES,
  };
}

/** A closed manifold. It is `isTooCoarse` if thin parts asked for more samples than there are. */
export async function contour(
  patches: Mesh,
  level: number,
  checkpoint: Checkpoint,
): Promise<Mesh & { isTooCoarse: boolean }> {
  const bvh = buildBvh(patches);
  const winding = windingField(bvh);
  const { points, spacings, isTooCoarse } = gridPoints(patches, bvh);
  const grid = await delaunay(points, during(checkpoint, 0, 0.2));
  const inside = new Uint8Array(grid.positions.length / 3);
  for (let v = 0; v < points.length / 3 - 8; v++) {
    if (v % 1024 === 0) await checkpoint((1 + v / inside.length) / 5);
    inside[v] = +(winding(...pointAt(points, v)) > level);
  }
  const positions: number[] = [], corners: number[] = [], onEdge = new Map<number, number>();
  const crossing = (from: Vec3, to: Vec3): number => {
    const hit = rayCaster(bvh)(...from, ...sub(to, from), 1);
    if (hit < 1) return hit;
    let share = 0.5;
    for (let k = 2; k <= HALVINGS; k++) share += (winding(...lerp(from, to, share)) > level ? 1 : -1) / 2 ** k;
    return share;
  };
  const vertexOn = (inner: number, outer: number): number => {
    if (!onEdge.has(edgeKey(inner, outer))) {
      const from = pointAt(grid.positions, inner), to = pointAt(grid.positions, outer);
      onEdge.set(edgeKey(inner, outer), onEdge.size);
      positions.push(...lerp(from, to, Math.min(1 - CLEARANCE, Math.max(CLEARANCE, crossing(from, to)))));
    }
    return onEdge.get(edgeKey(inner, outer))!;
  };
  for (let at = 0; at < grid.tetrahedra.length; at += 4) {
    if (at % 4096 === 0) await checkpoint((2 + at / grid.tetrahedra.length) / 5);
    const own = grid.tetrahedra.subarray(at, at + 4), count = own.reduce((total, v) => total + inside[v], 0);
    if (count === 0 || count === 4) continue;
    const order = ORDERS.find((order) => order.every((k, i) => inside[own[k]] === +(i < count)))!;
    const [a, b, c, d] = order.map((k) => own[k]);
    if (count === 1) corners.push(vertexOn(a, b), vertexOn(a, d), vertexOn(a, c));
    else if (count === 3) corners.push(vertexOn(a, d), vertexOn(c, d), vertexOn(b, d));
    else corners.push(vertexOn(a, c), vertexOn(b, d), vertexOn(a, d), vertexOn(a, c), vertexOn(b, c), vertexOn(b, d));
  }
  const surface = { positions: Float64Array.from(positions), triangles: Uint32Array.from(corners) };
  const frame = unitFrame(surface), tolerance = ERROR * median([...spacings]) / frame.unit;
  const fewer = await simplified(meshInto(frame, surface), tolerance, during(checkpoint, 0.6, 1));
  return { ...meshOutOf(frame, fewer), isTooCoarse };
}
