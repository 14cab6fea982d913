/** Brings a skeleton from elsewhere inside a solid, by moving vertices and splitting edges. */
import { Complex } from "../../geometry/complex.ts";
import type { MedialMesh, Simplex } from "../../geometry/medial_mesh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { centreOf } from "../../geometry/slab.ts";
import { clearance, type Solid, staysInside } from "../../geometry/solid.ts";
import { addScaled, distance, lerp, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { nearestBall, pathsTo } from "./axis_paths.ts";
import { Skeleton } from "./skeleton.ts";

/** How often a face is halved. One that still leaves the solid spans a hole or the gap between two limbs. */
const FACE_SPLITS = 3;
/** How often an edge is halved. Each time halves its way along the axis, which has some thousands of vertices. */
const EDGE_SPLITS = 12;

export interface Pulled {
  skeleton: MedialMesh;
  /** The farthest that a vertex has moved, a new one from the middle of its edge. */
  farthest: number;
  /** How many edges and faces had no way through the solid, and were left out. */
  dropped: number;
}

/** Whether the element on these points lies in the solid, given that an edge's or a face's corners do. */
export const liesInside = (solid: Solid, corners: readonly Vec3[]): boolean =>
  corners.length === 1 ? windingNumber(solid.bvh, corners[0]) > 0 : staysInside(solid, corners);

/** A point in the nearest ball of the axis, halfway out on this one's side. */
function inNearestBall(solid: Solid, axis: MedialMesh, p: Vec3): Vec3 {
  const centre = pointAt(axis.positions, nearestBall(axis, p));
  return addScaled(centre, unit(sub(p, centre)), Math.min(distance(p, centre), clearance(solid, centre) / 2));
}

export function pullInside(solid: Solid, axis: MedialMesh, given: MedialMesh): Pulled {
  const positions = given.positions.slice();
  let farthest = 0;
  for (let v = 0; v < given.radii.length; v++) {
    const p = pointAt(positions, v), moved = liesInside(solid, [p]) ? p : inNearestBall(solid, axis, p);
    positions.set(moved, 3 * v);
    farthest = Math.max(farthest, distance(p, moved));
  }
  const skeleton = new Skeleton({ ...given, positions });
  const cornersOf = (s: Simplex): Vec3[] => s.map((v) => centreOf(skeleton.balls[v]));
  const leaves = (s: Simplex): boolean => !liesInside(solid, cornersOf(s));
  const lengthOf = (edge: Simplex): number => distance(...cornersOf(edge) as [Vec3, Vec3]);

  /** Halves an edge at the nearest place that both ends see, or else halfway along the axis. */
  const split = ([u, v]: Simplex): void => {
    const [a, b] = cornersOf([u, v]), middle = lerp(a, b, 1 / 2), way = pathsTo(axis, [a])(b);
    const merge = distance(a, b) < 1e-7 * solid.size && skeleton.contraction(u, v);
    if (merge) skeleton.apply(merge, skeleton.balls[v]);
    if (merge || way.length === 0) return;
    const near = [pointAt(axis.positions, nearestBall(axis, middle)), ...way];
    const joining = near.filter((p) => staysInside(solid, [a, p]) && staysInside(solid, [p, b]));
    const apex = joining.sort((p, q) => distance(p, middle) - distance(q, middle))[0] ?? way[way.length >> 1];
    skeleton.apply(skeleton.split(u, v), [...apex, clearance(solid, apex)]);
    farthest = Math.max(farthest, distance(apex, middle));
  };
  for (let round = 0; round < EDGE_SPLITS; round++) {
    const longestSides = [...skeleton.facets].map(({ corners }) => corners).filter((s) => s.length === 3 && leaves(s))
      .map(([a, b, c]) => [[a, b], [b, c], [a, c]].sort((e, f) => lengthOf(f) - lengthOf(e))[0]);
    const isCurve = ([a, b]: Simplex): boolean => skeleton.facetsOn(a, b)[0].corners.length === 2;
    const edges = skeleton.edges().filter((edge) => (round < FACE_SPLITS || isCurve(edge)) && leaves(edge));
    const open = round < FACE_SPLITS ? [...edges, ...longestSides] : edges;
    if (open.length === 0) break;
    for (const [a, b] of open) if (skeleton.facetsOn(a, b).length > 0) split([a, b]);
  }
  const pulled = skeleton.toMesh(), all = Complex.of(pulled).simplices();
  const kept = all.filter((s) => liesInside(solid, s.map((v) => pointAt(pulled.positions, v))));
  return {
    skeleton: new Complex(kept).toMesh(pulled, [...pulled.radii.keys()]),
    farthest,
    dropped: all.length - kept.length,
  };
}
