/** Finds the triangles that face each other across a narrow gap. */
import type { Checkpoint } from "../../base/progress.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type Mesh, triangleAt, triangleCorners } from "../../geometry/mesh.ts";
import { ringNormal } from "../../geometry/polygons.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { addScaled, cross, dot, lerp, norm, scale, sub, type Vec3 } from "../../geometry/vector.ts";
import { sum, trianglesWithin } from "../draft.ts";

/** The cosine between the normals of triangles that face each other is below this. */
const OPPOSED = -0.9;
/** A crack extends this many times as far as it is wide. The gap where round parts nearly touch does not. */
const SPREAD = 30;

export interface Facing {
  s: number;
  t: number;
  /** The part of t that lies in front of s. */
  polygon: Vec3[];
  /** The height of each corner of the polygon over s. */
  gaps: number[];
  area: number;
}

/** The part of a convex polygon on the side of a plane that its normal points to. */
function clipped(polygon: Vec3[], origin: Vec3, normal: Vec3): Vec3[] {
  const heights = polygon.map((p) => dot(sub(p, origin), normal));
  return polygon.flatMap((p, i) => {
    const j = (i + 1) % polygon.length;
    const kept = heights[i] >= 0 ? [p] : [];
    if (heights[i] * heights[j] < 0) kept.push(lerp(p, polygon[j], heights[i] / (heights[i] - heights[j])));
    return kept;
  });
}

const areaOf = (polygon: Vec3[]): number => polygon.length < 3 ? 0 : norm(ringNormal(polygon)) / 2;

/** The part of `other` that lies straight in front of a triangle. */
function inFront(corners: Vec3[], normal: Vec3, other: Vec3[]): Vec3[] {
  let polygon = clipped(other, corners[0], normal);
  for (let k = 0; k < 3; k++) {
    const inward = cross(normal, sub(corners[(k + 1) % 3], corners[k]));
    polygon = clipped(polygon, corners[k], inward);
  }
  return polygon;
}

/** Each pair whose gap is somewhere under `widest`, and that overlap by more than a strip `least` wide. `normals` are of unit length. */
export async function facingPairs(
  mesh: Mesh,
  bvh: Bvh,
  normals: Vec3[],
  least: number,
  widest: number,
  checkpoint: Checkpoint,
): Promise<Facing[]> {
  const pairs: Facing[] = [];
  for (let s = 0; s < normals.length; s++) {
    if (s % 256 === 0) await checkpoint(s / normals.length);
    const corners = triangleCorners(mesh, s);
    const heightOf = (p: Vec3): number => dot(sub(p, corners[0]), normals[s]);
    for (const t of trianglesWithin(bvh, corners, widest)) {
      if (t <= s || dot(normals[s], normals[t]) > OPPOSED) continue;
      const other = triangleCorners(mesh, t), heights = other.map(heightOf);
      if (Math.max(...heights) <= 0 || Math.min(...heights) > widest) continue;
      const polygon = inFront(corners, normals[s], other), gaps = polygon.map(heightOf);
      const area = areaOf(polygon), isNarrow = Math.min(...gaps) <= widest;
      if (isNarrow && area > least * widest) pairs.push({ s, t, polygon, gaps, area });
    }
  }
  return pairs;
}

/** The part of a pair where the gap is at most `widest`. `normal` is that of s. */
export function narrowPart(pair: Facing, normal: Vec3, widest: number): Facing {
  const foot = addScaled(pair.polygon[0], normal, -pair.gaps[0]);
  const polygon = clipped(pair.polygon, addScaled(foot, normal, widest), scale(normal, -1));
  return { ...pair, polygon, gaps: polygon.map((p) => dot(sub(p, foot), normal)), area: areaOf(polygon) };
}

/** The pairs in connected patches that are wide for their mean gap. */
export function widespread({ positions, triangles }: Mesh, pairs: Facing[]): Facing[] {
  const patches = new DisjointSets(positions.length / 3);
  for (const { s, t } of pairs) {
    for (const v of [...triangleAt(triangles, s), ...triangleAt(triangles, t)]) patches.union(triangles[3 * s], v);
  }
  const isWide = (patch: Facing[]): boolean => {
    const area = sum(patch.map(({ area }) => area));
    const volume = sum(patch.map(({ area, gaps }) => area * sum(gaps) / gaps.length));
    return Math.sqrt(area) >= SPREAD * volume / area;
  };
  return [...Map.groupBy(pairs, ({ s }) => patches.find(triangles[3 * s])).values()].filter(isWide).flat();
}
