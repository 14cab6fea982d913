/** Keeps each of a primitive's constraints with the triangle that its ray meets, and sums their errors there. */
import { heedStop } from "../../base/stop.ts";
import { halfedgesOf } from "../../geometry/mesh.ts";
import { areaNormal, dot, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Subdivision } from "../file/subdivision.ts";
import type { Constraint } from "./constraints.ts";

interface TriangleError {
  constraints: Constraint[];
  /** Σ area·error², of the errors beyond half a step. */
  error: number;
  /** The areas of the primitive's own surface, and of other primitives', that the triangle spans. */
  own: number;
  foreign: number;
}

/** Along a ray with a smaller cosine to the normal, the tangent plane says little of the surface. */
export const LEAST_COSINE = 0.1;
/** The weight of a triangle with a hidden corner, whose error shows as a step or a crack. */
const HIDDEN_WEIGHT = 4;
/** Distance is measured along the triangle's normal once the triangle is this much steeper than the surface. */
const STEEP = 1.5;

/** The result of `meet`: the least barycentric weight, which is negative outside the triangle, and the radius. */
const meeting = { within: 0, radius: 0 };

/** Möller–Trumbore. It is false for a triangle that faces the other way. */
function meet({ foot: o, direction: d }: Constraint, a: Vec3, b: Vec3, c: Vec3): boolean {
  const ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2], vx = c[0] - a[0], vy = c[1] - a[1], vz = c[2] - a[2];
  const px = d[1] * vz - d[2] * vy, py = d[2] * vx - d[0] * vz, pz = d[0] * vy - d[1] * vx;
  const inverse = 1 / (ux * px + uy * py + uz * pz), sx = o[0] - a[0], sy = o[1] - a[1], sz = o[2] - a[2];
  const qx = sy * uz - sz * uy, qy = sz * ux - sx * uz, qz = sx * uy - sy * ux;
  const u = (sx * px + sy * py + sz * pz) * inverse, v = (d[0] * qx + d[1] * qy + d[2] * qz) * inverse;
  meeting.within = Math.min(u, v, 1 - u - v);
  meeting.radius = (vx * qx + vy * qy + vz * qz) * inverse;
  return inverse < 0;
}

export class TriangleErrors {
  private readonly sums: TriangleError[] = [];

  constructor(private readonly subdivision: Subdivision, private readonly constraints: Constraint[]) {}

  /** Of the triangle that has a half-edge. */
  at(h: number): TriangleError {
    return this.sums[h / 3 | 0];
  }

  /** Reassigns the constraints of some changed triangles, which together span the same directions as before. */
  update(triangles: number[]): void {
    heedStop();
    const { sums, subdivision } = this, { step } = subdivision;
    const lists = sums.length === 0 ? [this.constraints] : triangles.map((t) => sums[t]?.constraints ?? []);
    const corners = triangles.map((t) => halfedgesOf(t).map((h) => subdivision.tail(h)));
    const normals = corners.map(([a, b, c]) => unit(areaNormal(a.point, b.point, c.point)));
    for (const t of triangles) sums[t] = { constraints: [], error: 0, own: 0, foreign: 0 };
    let found = 0;
    for (const list of lists) {
      for (const constraint of list) {
        // Constraints come in spatial order, so the search starts where the last one ended.
        let within = -Infinity, radius = constraint.radius;
        for (let tries = 0, start = found; tries < triangles.length && within < 0; tries++) {
          const k = (start + tries) % triangles.length, three = corners[k];
          if (!meet(constraint, three[0].point, three[1].point, three[2].point) || !(meeting.within > within)) continue;
          ({ within, radius } = meeting);
          found = k;
        }
        // A point can be far from a steep triangle along its ray, and yet near it.
        const cosine = Math.min(constraint.cosine, STEEP * dot(normals[found], constraint.direction));
        const over = (radius - constraint.radius) * Math.max(cosine, LEAST_COSINE / STEEP);
        const { kind, area } = constraint, sum = sums[triangles[found]];
        const excess = (kind === "own" ? Math.abs(over) : kind === "foreign" ? over : -over) - step / 2;
        sum.constraints.push(constraint);
        if (excess > 0) sum.error += area * excess * excess;
        if (kind !== "inner") sum[kind] += area;
      }
    }
    triangles.forEach((t, k) => sums[t].error *= corners[k].every(({ visible }) => visible) ? 1 : HIDDEN_WEIGHT);
  }
}
