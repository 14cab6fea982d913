/** How far apart two skeletons lie, whatever their vertices. */
import { elementsOf, type MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { buildBvh } from "../../lib/geometry/queries/bvh.ts";
import { distanceToSurface } from "../../lib/geometry/queries/bvh_queries.ts";
import { areaNormal, distance, lerp, norm, pointAt, type Vec3 } from "../../lib/geometry/vector.ts";

export type PointMap = (p: Vec3) => Vec3;

/** From the space of one shape to that of another, and back. */
export interface Correspondence {
  there: PointMap;
  back: PointMap;
}

interface Sample {
  point: Vec3;
  weight: number;
}

export const UNMOVED: Correspondence = { there: (p) => p, back: (p) => p };

/** Shares of the size. A sheet weighs as much as curves laid across it `SHEET_PITCH` apart. */
const SPACING = 0.005, SHEET_PITCH = 0.05;
/** Irrational, so that a face's samples fall in no rows. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function samplesOn([a, b, c]: Vec3[], size: number): Sample[] {
  if (!b) return [{ point: a, weight: SPACING }];
  const weight = c ? norm(areaNormal(a, b, c)) / 2 / size ** 2 / SHEET_PITCH : distance(a, b) / size;
  const count = Math.ceil(weight / SPACING);
  return Array.from({ length: count }, (_, i) => {
    const share = (i + 0.5) / count;
    const point = c ? lerp(a, lerp(b, c, (0.5 + i * GOLDEN) % 1), Math.sqrt(share)) : lerp(a, b, share);
    return { point, weight: weight / count };
  });
}

function meanDistance(from: MedialMesh, to: MedialMesh, size: number, map: PointMap): number {
  const joined = new Set(from.edges), elements = elementsOf(from).filter((s) => s.length > 1 || !joined.has(s[0]));
  const samples = elements.flatMap((element) => samplesOn(element.map((v) => pointAt(from.positions, v)), size));
  // Vertices and edges go in as triangles that repeat a corner.
  const triangles = Uint32Array.from(elementsOf(to).flatMap(([a, b = a, c = b]) => [a, b, c]));
  const bvh = buildBvh({ positions: to.positions, triangles });
  const total = samples.reduce((sum, { point, weight }) => sum + weight * distanceToSurface(bvh, ...map(point)), 0);
  return total / samples.reduce((sum, { weight }) => sum + weight, 0);
}

/** The larger of the two mean distances, in percent of `size`, the shape's longest side. */
export function skeletonDistance(a: MedialMesh, b: MedialMesh, size: number, way: Correspondence = UNMOVED): number {
  return 100 * Math.max(meanDistance(a, b, size, way.there), meanDistance(b, a, size, way.back)) / size;
}
