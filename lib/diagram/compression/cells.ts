/** Keeps each of a primitive's marks with the triangle that its ray meets, and so knows how wrong each triangle is. */
import { heedStop } from "../../base/stop.ts";
import { areaNormal, dot, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Subdivision } from "../file/subdivision.ts";
import type { Mark } from "./survey.ts";

export interface Cell {
  marks: Mark[];
  /** Σ area·error², beyond what rounding explains. */
  error: number;
  /** The areas of the surface marks. */
  own: number;
  foreign: number;
}

/** Under a ray that grazes more than this, the surface is no longer near its tangent plane. */
export const LEAST_COSINE = 0.1;
/** A triangle with a hidden corner dives, so its error shows as a step or a crack, and counts this many times. */
const DIVING = 4;
/** A triangle is a cliff when it is this much steeper, as its ray sees it, than the surface at a mark. */
const CLIFF = 1.5;

/** What `meet` found: the least barycentric weight, which is negative outside the triangle, and the radius. */
const meeting = { within: 0, radius: 0 };

/** Möller–Trumbore. It is false for a triangle that faces the other way. */
function meet({ foot: o, direction: d }: Mark, a: Vec3, b: Vec3, c: Vec3): boolean {
  const ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2], vx = c[0] - a[0], vy = c[1] - a[1], vz = c[2] - a[2];
  const px = d[1] * vz - d[2] * vy, py = d[2] * vx - d[0] * vz, pz = d[0] * vy - d[1] * vx;
  const inverse = 1 / (ux * px + uy * py + uz * pz), sx = o[0] - a[0], sy = o[1] - a[1], sz = o[2] - a[2];
  const qx = sy * uz - sz * uy, qy = sz * ux - sx * uz, qz = sx * uy - sy * ux;
  const u = (sx * px + sy * py + sz * pz) * inverse, v = (d[0] * qx + d[1] * qy + d[2] * qz) * inverse;
  meeting.within = Math.min(u, v, 1 - u - v);
  meeting.radius = (vx * qx + vy * qy + vz * qz) * inverse;
  return inverse < 0;
}

export class Cells {
  private readonly cells: Cell[] = [];

  constructor(private readonly subdivision: Subdivision, private readonly marks: Mark[]) {}

  /** Of the triangle that has a half-edge. */
  at(h: number): Cell {
    return this.cells[h / 3 | 0];
  }

  /** Deals the marks of some triangles out again, which together span the same directions as before. */
  update(triangles: number[]): void {
    heedStop();
    const { cells, subdivision } = this, { step } = subdivision;
    const lists = cells.length === 0 ? [this.marks] : triangles.map((t) => cells[t]?.marks ?? []);
    const corners = triangles.map((
      t,
    ) => [subdivision.tail(3 * t), subdivision.tail(3 * t + 1), subdivision.tail(3 * t + 2)]);
    const normals = corners.map(([a, b, c]) => unit(areaNormal(a.point, b.point, c.point)));
    for (const t of triangles) cells[t] = { marks: [], error: 0, own: 0, foreign: 0 };
    let found = 0;
    for (const list of lists) {
      for (const mark of list) {
        // Marks come in spatial order, so the search starts where the last one ended.
        let within = -Infinity, radius = mark.radius;
        for (let tries = 0, start = found; tries < triangles.length && within < 0; tries++) {
          const k = (start + tries) % triangles.length, three = corners[k];
          if (!meet(mark, three[0].point, three[1].point, three[2].point) || !(meeting.within > within)) continue;
          ({ within, radius } = meeting);
          found = k;
        }
        // Beside a cliff a mark is far from the triangle along its ray, but near it all the same.
        const cosine = Math.min(mark.cosine, CLIFF * dot(normals[found], mark.direction));
        const cell = cells[triangles[found]], over = (radius - mark.radius) * Math.max(cosine, LEAST_COSINE / CLIFF);
        const excess = (mark.duty === "own" ? Math.abs(over) : mark.duty === "foreign" ? over : -over) - step / 2;
        cell.marks.push(mark);
        if (excess > 0) cell.error += mark.area * excess * excess;
        if (mark.duty === "own") cell.own += mark.area;
        else if (mark.duty === "foreign") cell.foreign += mark.area;
      }
    }
    triangles.forEach((t, k) => cells[t].error *= corners[k].every(({ shown }) => shown) ? 1 : DIVING);
  }
}
