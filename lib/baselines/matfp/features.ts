/** The sharp and the concave edges of the surface. */
import { areaNormals, nextHalfedge, previousHalfedge } from "../../geometry/mesh.ts";
import type { Solid } from "../../geometry/solid.ts";
import { addScaled, cross, dot, norm, pointAt, scale, sub, unit, type Vec3 } from "../../geometry/vector.ts";

export const DEGREE = Math.PI / 180;
/** The authors' lengths are for a longest side of 10. This is one of their units in ours. */
export const UNIT = 0.1;

/** Normals this near belong to one contact. */
export const SAME_CONTACT = 10 * DEGREE;

const SHARP_ANGLE = 30 * DEGREE;
/**
 * The authors ask that a normal's product with the direction to the other face's centroid exceed 0.18. That is the sine
 * of half the angle for equal triangles, but misses even a right angle between long ones, so the angle itself is used.
 */
const CONCAVE_ANGLE = 2 * Math.asin(0.18);

export type Segment = [Vec3, Vec3];

export const angleBetween = (m: Vec3, n: Vec3): number => Math.acos(Math.max(-1, Math.min(dot(m, n), 1)));

/** The solid, with what MATFP asks of its faces and edges. */
export class Features {
  /** Unit normals, or zero for faces without area. */
  readonly normals: Vec3[];
  /** One half-edge of each such edge. */
  readonly sharp: number[] = [];
  readonly concave: number[] = [];
  private readonly isFeature: Uint8Array;
  private readonly rings: number[][] = [];

  constructor(readonly solid: Solid) {
    const { mesh, twins } = solid, scaled = areaNormals(mesh);
    this.normals = Array.from({ length: twins.length / 3 }, (_, t) => unit(pointAt(scaled, t)));
    this.isFeature = new Uint8Array(twins.length);
    twins.forEach((twin, h) => {
      if (twin < h) return;
      const [m, n] = this.normalsAt(h), apex = pointAt(mesh.positions, mesh.triangles[previousHalfedge(twin)]);
      const isReflex = dot(m, sub(apex, this.segment(h)[0])) > 0;
      if (norm(m) === 0 || norm(n) === 0 || angleBetween(m, n) <= (isReflex ? CONCAVE_ANGLE : SHARP_ANGLE)) return;
      (isReflex ? this.concave : this.sharp).push(h);
      this.isFeature[h] = 1;
      this.isFeature[twin] = 1;
    });
  }

  ends(h: number): [number, number] {
    const { triangles } = this.solid.mesh;
    return [triangles[h], triangles[nextHalfedge(h)]];
  }

  segment(h: number): Segment {
    return this.ends(h).map((v) => pointAt(this.solid.mesh.positions, v)) as Segment;
  }

  normalsAt(h: number): [Vec3, Vec3] {
    return [this.normals[h / 3 | 0], this.normals[this.solid.twins[h] / 3 | 0]];
  }

  /** Normals that turn about a concave edge, from one face's to the other's. */
  fanAt(h: number): Vec3[] {
    const [p, q] = this.segment(h), [m, n] = this.normalsAt(h), towardsN = unit(cross(m, sub(q, p)));
    const angle = angleBetween(m, n), steps = Math.ceil(angle / SAME_CONTACT);
    return Array.from({ length: steps + 1 }, (_, k) => angle * k / steps)
      .map((turn) => addScaled(scale(m, Math.cos(turn)), towardsN, Math.sin(turn)));
  }

  /** The faces with a normal that lie within two steps of a face, by ways that cross no feature. */
  twoRings(t: number): number[] {
    const step = (t: number): number[] =>
      [3 * t, 3 * t + 1, 3 * t + 2].filter((h) => !this.isFeature[h]).map((h) => this.solid.twins[h] / 3 | 0);
    return this.rings[t] ??= [...new Set([t, ...step(t), ...step(t).flatMap(step)])].filter((u) =>
      norm(this.normals[u]) > 0
    );
  }
}
