/** Where a union of primitives differs from the target. */
import { coincidences } from "../geometry/coincident.ts";
import { DisjointSets } from "../geometry/disjoint_sets.ts";
import { handlePoints } from "../geometry/handles.ts";
import { halfedgesOf, joinMeshes, portion, shells, triangleAt, triangleCorners } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { clearance, type Solid } from "../geometry/solid.ts";
import type { Union } from "../geometry/union/boundary.ts";
import { areaNormal, centroid, lerp, unit, type Vec3 } from "../geometry/vector.ts";
import { distanceToTriangles, trianglesWithin } from "../repair/draft.ts";
import type { Uncovered } from "../search/ours/reveal.ts";

/** One on the target has the number of its triangle, and one on the union that of the primitive that shows there. */
export interface GapPoint extends Uncovered {
  primitive: number;
  triangle: number;
}

/** A connected piece of what the two surfaces do not share. */
export interface Gap {
  /** The target's triangles that the union lacks. */
  triangles: number[];
  /** The middles and corners of the triangles of both, the deepest first. */
  points: GapPoint[];
  /** Where it has tunnels, or a primitive bridges it. */
  handles: Vec3[];
  /** Whether it is a void, a tunnel or the like, and no mere pit. */
  changesTopology: boolean;
}

/** A corner is sampled this share of the way to its triangle's middle, where the triangle's normal holds. */
const OFF_CORNER = 0.01;

/** The union is also sought across cracks up to this share of the size wide. A pit so shallow gets no vertex. */
const CRACK = 0.003;

const byDepth = (a: Uncovered, b: Uncovered): number => b.depth - a.depth;

/** The deepest first. */
export function gapsBetween(target: Solid, union: Union): Gap[] {
  const both = joinMeshes([target.mesh, union]), targetCount = target.mesh.triangles.length / 3;
  const { places, corners, firsts } = coincidences(both);
  const isShared = new Uint8Array(corners.length / 3);
  firsts.forEach((first, t) => {
    if (first < targetCount && t >= targetCount) isShared[first] = isShared[t] = 1;
  });
  const unshared: number[] = [], pieces = new DisjointSets(places.length);
  for (let t = isShared.indexOf(0); t >= 0; t = isShared.indexOf(0, t + 1)) {
    unshared.push(t);
    pieces.union(corners[3 * t], corners[3 * t + 1]);
    pieces.union(corners[3 * t], corners[3 * t + 2]);
  }
  if (unshared.length === 0) return [];
  const pieceOf = (t: number): number => pieces.find(corners[3 * t]);
  const signOf = (t: number): number => t < targetCount ? -1 : 1;

  // For each piece, by how much the union exceeds the target in χ = V − F/2, and in shells.
  const euler = new Float64Array(places.length), surplus = new Int32Array(places.length);
  places.forEach((place, v) => euler[pieces.find(place)] += 3 * v < target.mesh.positions.length ? -1 : 1);
  for (const t of unshared) euler[pieceOf(t)] -= signOf(t) / 2;
  for (const { triangles } of shells(both)) {
    if (!triangles.some((t) => isShared[t])) surplus[pieceOf(triangles[0])] += signOf(triangles[0]);
  }

  const bySurface = (list: number[]): Record<string, number[] | undefined> =>
    Object.groupBy(list, (t) => t < targetCount ? "missing" : "exposed");
  const { missing = [], exposed = [] } = bySurface(unshared);
  // The union's nearest point to a missing triangle is on an exposed one, on one that borders it, or across a crack.
  const bordering = missing.flatMap(halfedgesOf).map((h) => target.twins[h] / 3 | 0).filter((t) => isShared[t]);
  const near = [...exposed, ...bordering], exposedTree = near.length > 0 ? buildBvh(portion(both, near)) : undefined;
  const fromUnion = (p: Vec3): number => {
    const depth = exposedTree ? distanceToSurface(exposedTree, ...p) : target.size, crack = CRACK * target.size;
    const across = depth > crack ? trianglesWithin(target.bvh, [p], crack).filter((t) => isShared[t]) : [];
    return Math.min(depth, distanceToTriangles(both, across, p));
  };
  const isSampled = new Uint8Array(places.length);
  const pointsOn = (t: number): GapPoint[] => {
    const triangle = triangleCorners(both, t), middle = centroid(triangle), points: Vec3[] = [middle];
    triangleAt(both.triangles, t).forEach((v, k) => {
      // An opening is closed only by carrying its triangles whole, so each of those has all its corners.
      if (!isSampled[v] || (t < targetCount && euler[pieceOf(t)] !== 0)) {
        points.push(lerp(triangle[k], middle, OFF_CORNER));
      }
      isSampled[v] = 1;
    });
    const isOnTarget = t < targetCount, normal = unit(areaNormal(...triangle));
    return points.map((point) => ({
      point,
      normal,
      isOnTarget,
      primitive: union.owners[t - targetCount],
      triangle: t,
      depth: isOnTarget ? fromUnion(point) : clearance(target, point),
    }));
  };
  const gaps = Array.from(Map.groupBy(unshared, pieceOf), ([piece, list]): Gap => {
    const { missing = [], exposed = [] } = bySurface(list);
    return {
      triangles: missing,
      points: list.flatMap(pointsOn).sort(byDepth),
      handles: euler[piece] !== 0 ? handlePoints(portion(both, exposed)) : [],
      changesTopology: euler[piece] !== 0 || surplus[piece] !== 0,
    };
  });
  return gaps.sort((a, b) => byDepth(a.points[0], b.points[0]));
}
