/** Exact winding numbers just in front of a triangle and just behind it, by counting along a ray. */
import type { Corners } from "../mesh.ts";
import { ROUNDING, side, viewOf } from "../predicates.ts";
import { type Bvh, MAX_DEPTH } from "../queries/bvh.ts";
import { pointAt, type Vec3 } from "../vector.ts";
import { centroid, type Homogeneous, homogeneous, magnitude, planeThrough, sideOf, turnOf } from "./homogeneous.ts";

export interface Windings {
  front: number;
  back: number;
  /** The first of the surface's triangles that lie on the sample and face its way, or Infinity. */
  first: number;
}

const stack = new Int32Array(MAX_DEPTH + 1);

/** The centroid of a piece of a triangle. */
export class Sample {
  private readonly place: Vec3;
  private readonly error: number;
  private readonly axis: number;
  /** 1 if the triangle faces along the axis, and −1 if against it. */
  private readonly facing: number;
  private exactPlace?: Homogeneous;

  /** The `piece` is rounded to within `placeError`, and `exactCorner` gives its corners as they are. */
  constructor(
    private readonly triangle: Corners,
    piece: Corners = triangle,
    placeError: number = 0,
    private readonly exactCorner: (k: number) => Homogeneous = (k) => homogeneous(triangle[k]),
  ) {
    const [a, b, c] = piece, { axis, i } = viewOf(...triangle);
    this.place = [(a[0] + b[0] + c[0]) / 3, (a[1] + b[1] + c[1]) / 3, (a[2] + b[2] + c[2]) / 3];
    this.error = placeError + ROUNDING * Math.max(magnitude(a), magnitude(b), magnitude(c));
    this.axis = axis;
    this.facing = i === (axis + 1) % 3 ? 1 : -1;
  }

  /** The ray runs along the axis that the triangle most nearly faces. */
  windings({ boxes, nodes, corners, order }: Bvh): Windings {
    const { place, error, axis, facing } = this, i = (axis + 1) % 3, j = (axis + 2) % 3;
    let ahead = 0, through = 0, first = Infinity, top = 0;
    if (boxes[axis] <= place[axis] + error) stack[top++] = 0;
    while (top > 0) {
      const node = stack[--top], box = 6 * node, start = nodes[2 * node], count = nodes[2 * node + 1];
      if (boxes[box + i] > place[i] + error || boxes[box + 3 + i] < place[i] - error) continue;
      if (boxes[box + j] > place[j] + error || boxes[box + 3 + j] < place[j] - error) continue;
      if (boxes[box + 3 + axis] < place[axis] - error) continue;
      if (count === 0) {
        stack[top++] = start;
        stack[top++] = start + 1;
      }
      for (let slot = start; slot < start + count; slot++) {
        const a = 3 * slot, way = this.turnFrom(corners, a, a + 1, i, j);
        if (way === 0 || this.turnFrom(corners, a + 1, a + 2, i, j) !== way) continue;
        if (this.turnFrom(corners, a + 2, a, i, j) !== way) continue;
        const height = this.sideOf(pointAt(corners, a), pointAt(corners, a + 1), pointAt(corners, a + 2));
        if (height === -way) ahead += way;
        if (height === 0) through += way;
        if (height === 0 && way === facing) first = Math.min(first, order[slot]);
      }
    }
    return facing > 0 ? { front: ahead, back: ahead + through, first } : { front: ahead + through, back: ahead, first };
  }

  private get exact(): Homogeneous {
    return this.exactPlace ??= centroid(this.exactCorner(0), this.exactCorner(1), this.exactCorner(2));
  }

  /** On which side of the edge ab the ray passes. A ray that meets the edge is taken to be moved by (ε, ε²). */
  private turnFrom(xyz: Float64Array, a: number, b: number, i: number, j: number): number {
    const ux = xyz[3 * b + i] - xyz[3 * a + i], uy = xyz[3 * b + j] - xyz[3 * a + j];
    const vx = this.place[i] - xyz[3 * a + i], vy = this.place[j] - xyz[3 * a + j], area = ux * vy - uy * vx;
    const error = this.error * (Math.abs(ux) + Math.abs(uy)) + ROUNDING * (Math.abs(ux * vy) + Math.abs(uy * vx));
    if (Math.abs(area) >= error && area !== 0) return area > 0 ? 1 : -1;
    if (error === 0) return 0;
    return turnOf(homogeneous(pointAt(xyz, a)), homogeneous(pointAt(xyz, b)), this.exact, i, j) || Math.sign(-uy || ux);
  }

  private sideOf(a: Vec3, b: Vec3, c: Vec3): number {
    let height = 0, error = 0;
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3, offset = this.place[k] - a[k];
      const left = (b[i] - a[i]) * (c[j] - a[j]), right = (b[j] - a[j]) * (c[i] - a[i]);
      height += (left - right) * offset;
      error += (Math.abs(left) + Math.abs(right)) * (ROUNDING * Math.abs(offset) + this.error);
    }
    if (Math.abs(height) > error) return height > 0 ? 1 : -1;
    if (this.triangle.every((p) => side(a, b, c, p) === 0)) return 0;
    return sideOf(planeThrough(homogeneous(a), homogeneous(b), homogeneous(c)), this.exact);
  }
}
