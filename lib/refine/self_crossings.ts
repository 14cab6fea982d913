/** Where a surface passes through itself. */
import { ShapeError } from "../base/errors.ts";
import { sameVertices } from "../geometry/coincident.ts";
import { Halfedges } from "../geometry/halfedges.ts";
import { counting, triangleCorners } from "../geometry/mesh.ts";
import { side, trianglesCross } from "../geometry/predicates.ts";
import { crossesTarget } from "../geometry/queries/crossings.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { centroid, distance, lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import { forSuspectPairs } from "../repair/self_intersections.ts";

/** A surface with more pairs of crossing triangles than this is refused. */
const MOST_CROSSINGS = 200_000;
/** A dent's tip is drawn back by the first of these shares of the size that will do. No gap so shallow gets a branch. */
const RETREATS = [0.0005, 0.001, 0.002];

/** For each triangle that passes through others of its own surface, those others. */
export type Crossings = Map<number, number[]>;

function selfCrossings({ mesh, bvh }: Solid): Crossings {
  const partners: Crossings = new Map();
  let count = 0;
  forSuspectPairs(mesh, bvh, (i, j) => {
    const s = bvh.order[i], t = bvh.order[j];
    if (!trianglesCross(...triangleCorners(mesh, s), ...triangleCorners(mesh, t))) return;
    for (const [own, other] of [[s, t], [t, s]]) partners.set(own, [...partners.get(own) ?? [], other]);
    count++;
    if (count > MOST_CROSSINGS) throw new ShapeError("the surface passes through itself all over; pass --repair");
  });
  return partners;
}

/** A place for the tip of a dent at which its triangles cross nothing. The solid only gains by the move. */
function retreatOf({ bvh, size }: Solid, tip: Vec3, ring: readonly Vec3[]): Vec3 | undefined {
  const clears = (p: Vec3): boolean =>
    ring.every((b, k) => {
      const c = ring[(k + 1) % ring.length];
      return side(tip, b, c, p) > 0 && !crossesTarget(bvh, p, b, c);
    });
  const mouth = centroid(ring);
  const shares = RETREATS.map((retreat) => Math.min(retreat * size / distance(tip, mouth), 0.5));
  return shares.map((share) => lerp(tip, mouth, share)).find(clears);
}

/**
 * The surface for primitives to carry, and its crossings. A dent whose tip meets another's, or comes out through the wall
 * behind it, leaves a pinhole that no primitive inside could close. So such a tip is drawn back.
 */
export function withoutPinholes(solid: Solid): { solid: Solid; crossings: Crossings } {
  const { positions, triangles } = solid.mesh;
  const crossings = selfCrossings(solid);
  const halfedges = new Halfedges(triangles, solid.twins);
  const moves = new Map<number, Vec3>();
  const places = sameVertices(positions), pinches = new Set(places.filter((place, v) => place !== v));
  const isAtFault = (h: number): boolean => crossings.has(h / 3 | 0) || pinches.has(places[triangles[h]]);
  for (const h of counting(triangles.length).filter(isAtFault)) {
    const fan = halfedges.around(h);
    const isTip = fan.every((g) => g >= h && isAtFault(g));
    if (!isTip) continue;
    const ring = fan.map((g) => pointAt(positions, halfedges.head(g)));
    const retreat = retreatOf(solid, pointAt(positions, triangles[h]), ring);
    if (retreat) moves.set(triangles[h], retreat);
  }
  if (moves.size === 0) return { solid, crossings };
  const moved = positions.slice();
  for (const [v, p] of moves) moved.set(p, 3 * v);
  const eased = solidOf({ positions: moved, triangles });
  return { solid: eased, crossings: selfCrossings(eased) };
}
