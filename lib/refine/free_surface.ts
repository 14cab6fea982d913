/** A primitive's surface under edit: the target's triangles stay put, and the free ones between them may change. */
import { HalfedgeMesh } from "../geometry/halfedge_mesh.ts";
import { compactMesh, halfedgesOf, type Mesh, type Triple } from "../geometry/mesh.ts";
import { segmentMeetsTriangle } from "../geometry/predicates.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import {
  addScaled,
  cross,
  distance,
  flattened,
  lerp,
  norm,
  perpendicular,
  pointAt,
  sub,
  unit,
  type Vec3,
} from "../geometry/vector.ts";
import { bearingOf, type Element } from "../primitives/element.ts";
import { type Facing, facingOf } from "./facing.ts";
import type { PinnedMesh } from "./remesh.ts";

/** A free triangle faces away with at least this cosine, far above rounding error. */
export const LEAST_FREE_FACING = 1e-3;
/** Free vertices stay this share of their radius off the target, which leaves their triangles room where it curves. */
const INSET = 0.01;
/** A ray starts or ends this share of its radius off the surface, which it would otherwise count as touching. */
export const OFF_SURFACE = 1e-6;

/** The segment that leads on from a point of the target, away from an element and out of the solid. */
export function shadowOf({ size }: Solid, element: Element, p: Vec3): [Vec3, Vec3] {
  const { direction, radius } = bearingOf(element, p);
  return [addScaled(p, direction, OFF_SURFACE * radius), addScaled(p, direction, 2 * size)];
}

export interface Refined {
  mesh: Mesh;
  /** The target triangles that the mesh still carries. They are its first. */
  carried: Uint32Array;
}

/** A primitive, opened for more edits. */
export function pinnedMeshOf({ mesh, carried }: Refined): PinnedMesh {
  const points = Array.from({ length: mesh.positions.length / 3 }, (_, v) => pointAt(mesh.positions, v));
  const pinned = points.map(() => false);
  for (const v of mesh.triangles.subarray(0, 3 * carried.length)) pinned[v] = true;
  return { points, pinned, triangles: Array.from(mesh.triangles), carried: Array.from(carried) };
}

export class FreeSurface {
  protected readonly mesh: HalfedgeMesh;
  protected readonly points: Vec3[];
  protected readonly pinned: boolean[];
  protected readonly facing: Facing;

  constructor(
    protected readonly target: Solid,
    protected readonly element: Element,
    protected readonly given: PinnedMesh,
  ) {
    this.mesh = new HalfedgeMesh(given.triangles, given.points.length);
    this.points = given.points;
    this.pinned = given.pinned;
    this.facing = facingOf(element);
  }

  protected isCarried(t: number): boolean {
    const { pinned, mesh: { corners } } = this;
    if (t >= this.given.carried.length || !this.mesh.holds(t)) return false;
    return pinned[corners[3 * t]] && pinned[corners[3 * t + 1]] && pinned[corners[3 * t + 2]];
  }

  /** Whether an edge may change, which is when neither of its triangles is carried. */
  protected isLoose(h: number): boolean {
    return !this.isCarried(h / 3 | 0) && !this.isCarried(this.mesh.twins[h] / 3 | 0);
  }

  protected radius(v: number): number {
    return bearingOf(this.element, this.points[v]).radius;
  }

  protected length(h: number): number {
    return distance(this.points[this.mesh.corners[h]], this.points[this.mesh.head(h)]);
  }

  /** A free triangle has at most one side that is not loose. */
  protected longestLoose(t: number): number {
    const loose = halfedgesOf(t).filter((h) => this.isLoose(h));
    return loose.reduce((g, h) => this.length(g) >= this.length(h) ? g : h);
  }

  protected star(v: number): number[] {
    return this.mesh.fan(v).map((h) => h / 3 | 0);
  }

  /** The point in the direction of p, at the given radius or as far out as is allowed. */
  protected heldInside(p: Vec3, wanted?: number, inset: number = INSET): Vec3 {
    const { foot, direction, radius } = bearingOf(this.element, p);
    const room = rayCaster(this.target.bvh)(...foot, ...direction, (wanted ?? radius) / (1 - inset));
    return addScaled(foot, direction, room * (1 - inset));
  }

  protected freeTriangleOn(from: Vec3, to: Vec3): number | undefined {
    const { mesh, points } = this, { corners } = mesh;
    // Two planes through the segment rule out nearly all: a triangle that it meets has corners on both sides of each.
    const along = sub(to, from), x = perpendicular(along), y = unit(cross(along, x)), pad = 1e-9 * norm(along);
    const sides = new Uint8Array(points.length);
    const sidesOf = (v: number): number => {
      const p = points[v], dx = p[0] - from[0], dy = p[1] - from[1], dz = p[2] - from[2];
      const onX = x[0] * dx + x[1] * dy + x[2] * dz, onY = y[0] * dx + y[1] * dy + y[2] * dz;
      return sides[v] = (onX > -pad ? 1 : 0) | (onX < pad ? 2 : 0) | (onY > -pad ? 4 : 0) | (onY < pad ? 8 : 0);
    };
    for (let t = mesh.end - 1; t >= this.given.carried.length; t--) {
      if (!mesh.holds(t)) continue;
      const u = corners[3 * t], v = corners[3 * t + 1], w = corners[3 * t + 2];
      if (((sides[u] || sidesOf(u)) | (sides[v] || sidesOf(v)) | (sides[w] || sidesOf(w))) !== 15) continue;
      if (segmentMeetsTriangle(from, to, points[u], points[v], points[w])) return t;
    }
  }

  /** The free triangle that hides a point of the target. A small cavity can lie within a surface that crosses nothing. */
  protected triangleBeyond(p: Vec3): number | undefined {
    return this.freeTriangleOn(...shadowOf(this.target, this.element, p));
  }

  protected middle(h: number): Vec3 {
    return lerp(this.points[this.mesh.corners[h]], this.points[this.mesh.head(h)], 1 / 2);
  }

  protected addVertex(p: Vec3): number {
    this.points.push(p);
    this.pinned.push(false);
    return this.points.length - 1;
  }

  /** Whether some new triangles would join two pinned vertices anew. Such an edge may run outside the target. */
  protected makesChord(made: readonly Triple[]): boolean {
    const isChord = (a: number, b: number): boolean => this.pinned[a] && this.pinned[b] && this.mesh.between(a, b) < 0;
    return made.some(([a, b, c]) => isChord(a, b) || isChord(b, c) || isChord(c, a));
  }

  result(): Refined {
    const { mesh, points } = this;
    const carried: number[] = [], carriedCorners: number[] = [], freeCorners: number[] = [];
    for (let t = 0; t < mesh.end; t++) {
      if (!mesh.holds(t)) continue;
      const isCarried = this.isCarried(t);
      if (isCarried) carried.push(this.given.carried[t]);
      const corners = isCarried ? carriedCorners : freeCorners;
      corners.push(mesh.corners[3 * t], mesh.corners[3 * t + 1], mesh.corners[3 * t + 2]);
    }
    const triangles = carriedCorners.concat(freeCorners);
    return { mesh: compactMesh(flattened(points), triangles), carried: Uint32Array.from(carried) };
  }
}
