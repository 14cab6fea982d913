/** Where the triangles of a mesh meet: in a segment, at a point, or in a polygon if they lie in one plane. */
import { heedStop } from "../../base/stop.ts";
import { halfedgesOf, nextHalfedge, triangleAt } from "../mesh.ts";
import { turn, viewOf } from "../predicates.ts";
import type { Points } from "./points.ts";

/** A segment in a triangle, along which another triangle meets it. At a mere touch both ends are one point. */
export interface Cut {
  start: number;
  end: number;
  /** The other triangle. */
  by: number;
  /** A plane that meets the triangle in the segment's line. */
  plane: number;
  /** Whether the other triangle, or the solid behind it, covers what is on the left. */
  coversLeft: boolean;
}

/** An edge that goes from one side of a plane towards the other. `onPlane` is the end that lies in it, or −1. */
interface Passage {
  upper: number;
  lower: number;
  onPlane: number;
}

const sidesOfF = new Int8Array(3), sidesOfG = new Int8Array(3);

const straddles = (sides: Int8Array): boolean => sides[0] * sides[1] < 0 || sides[2] * (sides[0] + sides[1]) < 0;

export class Intersector {
  constructor(private readonly points: Points, private readonly onCut: (t: number, cut: Cut) => void) {}

  intersect(f: number, g: number): void {
    if (!this.reaches(f, g, sidesOfF) || !this.reaches(g, f, sidesOfG)) return;
    heedStop();
    if (sidesOfF[0] || sidesOfF[1] || sidesOfF[2]) return this.cross(f, g);
    if (this.separates(f, g) || this.separates(g, f)) return;
    this.overlay(f, g);
    this.overlay(g, f);
  }

  /** Finds on which side of g each corner of f lies, and tells whether f meets the plane of g off their common corners. */
  private reaches(f: number, g: number, sides: Int8Array): boolean {
    const { points } = this;
    const triangles = points.planes;
    const a = triangles[3 * g];
    const b = triangles[3 * g + 1];
    const c = triangles[3 * g + 2];
    let common = 0;
    for (let k = 0; k < 3; k++) {
      const v = triangles[3 * f + k], isCommon = v === a || v === b || v === c;
      sides[k] = isCommon ? 0 : points.side(a, b, c, v);
      common += +isCommon;
    }
    return Math.abs(sides[0] + sides[1] + sides[2]) + common < 3;
  }

  /** The edge by which the outline of t rises (1) or falls (−1) through a plane. */
  private passage(t: number, sides: Int8Array, way: number): Passage {
    const k = way * (sides[1] - sides[0]) > 0 ? 0 : way * (sides[2] - sides[1]) > 0 ? 1 : 2, next = (k + 1) % 3;
    const tail = this.points.planes[3 * t + k], head = this.points.planes[3 * t + next];
    const onPlane = sides[k] === 0 ? tail : sides[next] === 0 ? head : -1;
    return { upper: way > 0 ? head : tail, lower: way > 0 ? tail : head, onPlane };
  }

  /** Positive if an edge of g meets the planes' common line further along it than an edge of f does. */
  private lead(ofF: Passage, ofG: Passage): number {
    if (ofF.onPlane >= 0 && ofF.onPlane === ofG.onPlane) return 0;
    return this.points.side(ofF.upper, ofF.lower, ofG.upper, ofG.lower);
  }

  private pointOf({ upper, lower, onPlane }: Passage, plane: number): number {
    return onPlane >= 0 ? onPlane : this.points.piercing(upper, lower, plane);
  }

  /** Each triangle has an interval of the planes' common line, and they share the overlap (Guigue and Devillers 2003). */
  private cross(f: number, g: number): void {
    const startF = this.passage(f, sidesOfF, 1), endF = this.passage(f, sidesOfF, -1);
    const startG = this.passage(g, sidesOfG, -1), endG = this.passage(g, sidesOfG, 1);
    if (this.lead(endF, startG) > 0 || this.lead(startF, endG) < 0) return;
    const start = this.lead(startF, startG) > 0 ? this.pointOf(startG, f) : this.pointOf(startF, g);
    const end = this.lead(endF, endG) < 0 ? this.pointOf(endG, f) : this.pointOf(endF, g);
    this.add(f, { start, end, by: g, plane: g, coversLeft: straddles(sidesOfG) });
    this.add(g, { start: end, end: start, by: f, plane: f, coversLeft: straddles(sidesOfF) });
  }

  /** Whether g, which lies in the plane of f, is beyond an edge of f but for the ends of that edge. */
  private separates(f: number, g: number): boolean {
    const { points } = this, triangles = points.planes, { i, j } = viewOf(...points.corners(f));
    const isBeyond = (h: number, v: number): boolean => {
      const a = triangles[h], b = triangles[nextHalfedge(h)];
      return v === a || v === b || turn(points.at(a), points.at(b), points.at(v), i, j) < 0;
    };
    return halfedgesOf(f).some((h) => triangleAt(triangles, g).every((v) => isBeyond(h, v)));
  }

  /** Cuts f along the edges of g, which lies in its plane. Where they face one way, the earlier covers the later. */
  private overlay(f: number, g: number): void {
    const { points } = this, triangles = points.planes, { axis, i, j } = viewOf(...points.corners(f));
    const turnAt = (a: number, b: number, c: number): number => turn(points.at(a), points.at(b), points.at(c), i, j);
    const corners = triangleAt(triangles, f), facesAlike = turnAt(...triangleAt(triangles, g)) > 0;
    for (let h = 3 * g; h < 3 * g + 3; h++) {
      const u = triangles[facesAlike ? h : nextHalfedge(h)], v = triangles[facesAlike ? nextHalfedge(h) : h];
      const ofU = corners.map((a, k) => turnAt(a, corners[(k + 1) % 3], u));
      const ofV = corners.map((a, k) => turnAt(a, corners[(k + 1) % 3], v));
      if (ofU.some((side, k) => side < 0 && ofV[k] < 0)) continue;
      const sides = Int8Array.from(corners, (a) => turnAt(u, v, a));
      if (Math.abs(sides[0] + sides[1] + sides[2]) === 3) continue;
      const plane = points.planeAlong(u, v, axis);
      const start = ofU.includes(-1) ? this.pointOf(this.passage(f, sides, -1), plane) : u;
      const end = ofV.includes(-1) ? this.pointOf(this.passage(f, sides, 1), plane) : v;
      this.add(f, { start, end, by: g, plane, coversLeft: g < f || !facesAlike });
    }
  }

  /** A cut between corners of the triangle changes nothing. */
  private add(t: number, cut: Cut): void {
    const triangles = this.points.planes, a = triangles[3 * t], b = triangles[3 * t + 1], c = triangles[3 * t + 2];
    const { start, end } = cut;
    if ((start !== a && start !== b && start !== c) || (end !== a && end !== b && end !== c)) this.onCut(t, cut);
  }
}
