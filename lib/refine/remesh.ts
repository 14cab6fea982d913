/** Constrained remeshing: sets a patch of the target's triangles into a fitted surface. */
import { edgeKey } from "../geometry/medial_mesh.ts";
import { nextHalfedge, triangleAt, type Triple, twinHalfedges } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import type { Contact } from "../primitives/contact.ts";
import { bearingOf } from "../primitives/element.ts";
import { surfaceOf } from "../primitives/fit.ts";
import { domainPoint, domainRadius } from "./domain.ts";
import { DomainTriangulation } from "./triangulate_domain.ts";

/** A closed surface made of target triangles, which come first, and of free triangles that span the rest. */
export interface PinnedMesh {
  points: Vec3[];
  /** Whether each point is a vertex of the target. */
  pinned: boolean[];
  triangles: number[];
  /** The target's number for each carried triangle. */
  carried: number[];
}

/** Each try gives up the triangles round the border sides that did not fit. */
const TRIES = 40;

/** The fitted surface, with no triangle of the target in it. */
export function withoutPatch({ fit }: Contact): PinnedMesh {
  const { positions, triangles } = surfaceOf(fit.template, fit.radii);
  const points = Array.from(fit.radii, (_, i) => pointAt(positions, i));
  return { points, pinned: points.map(() => false), triangles: Array.from(triangles), carried: [] };
}

/** A free edge between two pinned vertices may double an edge of the patch, so it gets a free vertex halfway. */
function addFreeTriangles(
  { points, pinned, triangles }: PinnedMesh,
  free: readonly Triple[],
  border: readonly number[][],
): void {
  const onBorder = new Set(border.map(([a, b]) => edgeKey(a, b)));
  const middles = new Map<number, number>();
  const isChord = (a: number, b: number): boolean => pinned[a] && pinned[b] && !onBorder.has(edgeKey(a, b));
  const add = (triangle: Triple): void => {
    const k = triangle.findIndex((a, k) => isChord(a, triangle[(k + 1) % 3]));
    if (k < 0) {
      triangles.push(...triangle);
      return;
    }
    const [a, b, c] = [0, 1, 2].map((step) => triangle[(k + step) % 3]);
    const key = edgeKey(a, b);
    if (!middles.has(key)) {
      middles.set(key, points.length);
      points.push(lerp(points[a], points[b], 1 / 2));
      pinned.push(false);
    }
    add([a, middles.get(key)!, c]);
    add([middles.get(key)!, b, c]);
  };
  for (const triangle of free) add(triangle);
}

/** Spheres pinched together at vertices can have a sphere's V − E + F too, so each vertex must have one fan. */
export function isSphere({ points, triangles }: Pick<PinnedMesh, "points" | "triangles">): boolean {
  const twins = twinHalfedges(triangles, points.length), vertices = new Set(triangles).size;
  // V − E + F = V − F/2 on a closed surface.
  if (twins.some((twin, h) => twins[twin] !== h) || vertices - triangles.length / 6 !== 2) return false;
  const isWalked = new Uint8Array(twins.length);
  let fans = 0;
  for (let start = 0; start < twins.length; start++) {
    if (!isWalked[start]) fans++;
    for (let h = start; !isWalked[h]; h = nextHalfedge(twins[h])) isWalked[h] = 1;
  }
  return fans === vertices;
}

/** Sets a patch into the fitted surface, or lists the border half-edges that the domain had no room for. */
function tryRemeshing({ mesh, twins }: Solid, contact: Contact, patch: Set<number>): PinnedMesh | number[] {
  const { element, template, radii } = contact.fit, epsilon = domainRadius(element);
  const border: number[] = [];
  for (const t of patch) for (let h = 3 * t; h < 3 * t + 3; h++) if (!patch.has(twins[h] / 3 | 0)) border.push(h);
  const made = withoutPatch(contact);
  if (patch.size === 0) return made;
  const domain = new DomainTriangulation(
    Array.from(radii, (_, i) => domainPoint(epsilon, pointAt(template.feet, i), pointAt(template.directions, i))),
    template.triangles,
  );
  // The primitive's number for each vertex of the target that it holds.
  const numbers = new Map<number, number>();
  const pin = (v: number): void => {
    numbers.set(v, made.points.length);
    made.points.push(pointAt(mesh.positions, v));
    made.pinned.push(true);
  };
  for (const v of new Set(border.map((h) => mesh.triangles[h]))) {
    const p = pointAt(mesh.positions, v), { foot, direction, radius } = bearingOf(element, p);
    const near = contact.triangleToward(foot, ...p, radius);
    if (domain.insert(domainPoint(epsilon, foot, direction), template.triangles[3 * near]) !== undefined) pin(v);
  }
  const constraints = border.map((h) => [h, nextHalfedge(h)].map((g) => numbers.get(mesh.triangles[g]) ?? -1));
  const refused = border.filter((_, i) => {
    const [a, b] = constraints[i];
    return a < 0 || b < 0 || !domain.constrain(a, b);
  });
  if (refused.length > 0) return refused;
  const { triangles: free, twoSided } = domain.outside(constraints);
  if (twoSided.length > 0) return twoSided.map((i) => border[i]);

  made.carried = [...patch];
  made.triangles = [];
  for (const t of made.carried) {
    for (const v of triangleAt(mesh.triangles, t)) {
      if (!numbers.has(v)) pin(v);
      made.triangles.push(numbers.get(v)!);
    }
  }
  addFreeTriangles(made, free, constraints);
  if (isSphere(made)) return made;
  // Where the border touches itself, the domain can have its arms in another order than the target has.
  const leaving = Map.groupBy(border, (h) => mesh.triangles[h]);
  const pinched = [...leaving.values()].filter(({ length }) => length > 1);
  return pinched.length > 0 ? pinched.flat() : border;
}

/** Gives up the border triangles that will not fit until the rest do; nothing if that does not end. */
export function withPatch(target: Solid, contact: Contact, triangles: Uint32Array): PinnedMesh | undefined {
  const patch = new Set(triangles);
  const nextInFan = (h: number): number => nextHalfedge(target.twins[h]);
  for (let tries = 0; tries < TRIES; tries++) {
    const result = tryRemeshing(target, contact, patch);
    if (!Array.isArray(result)) return result;
    for (const h of result) {
      patch.delete(h / 3 | 0);
      for (let g = nextInFan(h); g !== h; g = nextInFan(g)) patch.delete(g / 3 | 0);
    }
  }
}
