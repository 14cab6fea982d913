/**
 * The constrained Delaunay triangulation of one triangle along its cuts. The libraries take only doubles, and rounded
 * points would fall on the wrong side of each other's cuts.
 */
import { hash32 } from "../../base/random.ts";
import { ROUNDING, type View, viewOf } from "../predicates.ts";
import { turnOf } from "./homogeneous.ts";
import type { Cut } from "./intersections.ts";
import { PlanarMesh } from "./planar_mesh.ts";
import type { Points } from "./points.ts";

/** Past this many nodes, keeping the triangles Delaunay repays itself in shorter walks. */
const FEW_NODES = 16;

/** One serves a whole union, so that its lists are not made anew for each triangle. */
export class Facet {
  private readonly mesh = new PlanarMesh();
  private triangle = 0;
  private cuts: readonly Cut[] = [];
  private view: View = { axis: 2, i: 0, j: 1 };
  /** For each node its point, its coordinates in the view, and their error. */
  private readonly nodes: number[] = [];
  private readonly xs: number[] = [];
  private readonly ys: number[] = [];
  private readonly errors: number[] = [];
  /** Two lines that each node is known to lie on: a cut's number, ~k for the triangle's edge k, or NaN. */
  private readonly lines: number[] = [];
  /** Pairs of nodes, whose edges may not be Delaunay. */
  private readonly suspects: number[] = [];

  constructor(private readonly points: Points) {}

  /** The corners of the pieces of a triangle, less any pieces that its cuts cover if `dropsCovered`. */
  split(triangle: number, cuts: readonly Cut[], dropsCovered: boolean): number[] {
    const { points, mesh, nodes } = this, corners: number[] = [];
    this.triangle = triangle;
    this.cuts = cuts;
    this.view = viewOf(...points.corners(triangle));
    mesh.clear();
    for (let k = 0; k < 3; k++) this.addNode(points.planes[3 * triangle + k], ~k, ~((k + 2) % 3));
    mesh.addTriangle(0, 1, 2);
    const ends: number[] = [];
    for (const { start, end } of cuts) ends.push(this.nodeAt(start), this.nodeAt(end));
    for (let cut = 0; cut < cuts.length; cut++) this.insertCut(cut, ends[2 * cut], ends[2 * cut + 1]);
    if (dropsCovered) mesh.dropCovered();
    this.suspects.length = 0;
    mesh.forTriangles((a, b, c) => this.suspects.push(a, b, b, c, c, a));
    this.makeDelaunay();
    mesh.forTriangles((a, b, c) => corners.push(nodes[a], nodes[b], nodes[c]));
    return corners;
  }

  private addNode(point: number, line: number, otherLine: number): number {
    const { places } = this.points, node = this.mesh.addNode();
    this.nodes[node] = point;
    this.xs[node] = places[4 * point + this.view.i];
    this.ys[node] = places[4 * point + this.view.j];
    this.errors[node] = places[4 * point + 3];
    this.lines[2 * node] = line;
    this.lines[2 * node + 1] = otherLine;
    return node;
  }

  private putOnLine(node: number, line: number): void {
    this.lines[2 * node + (Number.isNaN(this.lines[2 * node]) ? 0 : 1)] = line;
  }

  /** As `turn`, or 0 where doubles cannot tell. */
  private sureTurn(a: number, b: number, c: number): number {
    const { xs, ys, errors } = this, ux = xs[b] - xs[a], uy = ys[b] - ys[a], vx = xs[c] - xs[a], vy = ys[c] - ys[a];
    const placeError = 2 * errors[a] + errors[b] + errors[c], area = ux * vy - uy * vx;
    const error = placeError * (Math.abs(ux) + Math.abs(uy) + Math.abs(vx) + Math.abs(vy) + placeError) +
      ROUNDING * (Math.abs(ux * vy) + Math.abs(uy * vx));
    return area > error ? 1 : area < -error ? -1 : 0;
  }

  /** 1 if the nodes turn counter-clockwise, −1 if clockwise and 0 if they are in line. */
  private turn(a: number, b: number, c: number): number {
    return this.sureTurn(a, b, c) || this.exactTurn(a, b, c);
  }

  private exactTurn(a: number, b: number, c: number): number {
    const { lines, points, nodes, view } = this;
    if (a === c || b === c) return 0;
    for (let k = 2 * a; k < 2 * a + 2; k++) {
      const line = lines[k];
      if (
        (lines[2 * b] === line || lines[2 * b + 1] === line) && (lines[2 * c] === line || lines[2 * c + 1] === line)
      ) return 0;
    }
    return turnOf(points.exact(nodes[a]), points.exact(nodes[b]), points.exact(nodes[c]), view.i, view.j);
  }

  /** The node of a point of the triangle, which is added if it is new. */
  private nodeAt(point: number): number {
    const { mesh, nodes, points } = this, known = nodes.lastIndexOf(point, mesh.nodeCount - 1);
    if (known >= 0) return known;
    let line = NaN;
    for (let k = 0; k < 3; k++) if (points.isOnEdge(point, nodes[k], nodes[(k + 1) % 3])) line = ~k;
    const p = this.addNode(point, line, NaN);
    // Walk from the node before. Choosing between two ways out at random keeps the walk from circling.
    let a = p - 1, b = mesh.heads[mesh.someArc(a)], ab = this.turn(a, b, p);
    if (ab < 0) [a, b, ab] = [b, a, 1];
    for (let step = 0;; step++) {
      const c = mesh.apex(a, b), bc = this.turn(b, c, p), ca = this.turn(c, a, p);
      if (bc >= 0 && ca >= 0) {
        if (ab === 0) this.splitEdge(a, b, p);
        else if (bc === 0) this.splitEdge(b, c, p);
        else if (ca === 0) this.splitEdge(c, a, p);
        else this.splitTriangle(a, b, c, p);
        if (p > FEW_NODES) this.makeDelaunay();
        return p;
      }
      if (bc < 0 && (ca >= 0 || hash32(step) % 2 === 0)) a = c;
      else b = c;
      ab = 1;
    }
  }

  private splitTriangle(a: number, b: number, c: number, p: number): void {
    this.mesh.addTriangle(a, b, p);
    this.mesh.addTriangle(b, c, p);
    this.mesh.addTriangle(c, a, p);
    this.suspects.push(a, b, b, c, c, a);
  }

  private splitEdge(a: number, b: number, p: number): void {
    const c = this.mesh.apex(a, b), d = this.mesh.apex(b, a);
    this.mesh.splitEdge(a, b, p);
    if (c >= 0) this.suspects.push(b, c, c, a);
    if (d >= 0) this.suspects.push(a, d, d, b);
  }

  /** Whether d is surely within the circle through a, b and c, as they are rounded. */
  private isInCircle(a: number, b: number, c: number, d: number): boolean {
    const { xs, ys } = this;
    const ax = xs[a] - xs[d], ay = ys[a] - ys[d], aa = ax * ax + ay * ay;
    const bx = xs[b] - xs[d], by = ys[b] - ys[d], bb = bx * bx + by * by;
    const cx = xs[c] - xs[d], cy = ys[c] - ys[d], cc = cx * cx + cy * cy;
    const volume = aa * (bx * cy - cx * by) + bb * (cx * ay - ax * cy) + cc * (ax * by - bx * ay);
    return volume > 2 * ROUNDING * (aa * (bb + cc) + bb * cc);
  }

  /** Flips only improve the triangles' shapes, so one that is in any doubt is not made. */
  private makeDelaunay(): void {
    const { mesh, suspects } = this;
    while (suspects.length > 0) {
      const b = suspects.pop()!, a = suspects.pop()!, arc = mesh.arc(a, b);
      if (arc < 0 || mesh.cuts[arc] >= 0) continue;
      const c = mesh.apexes[arc], d = mesh.apex(b, a);
      if (c < 0 || d < 0 || !this.isInCircle(a, b, c, d)) continue;
      if (this.sureTurn(a, d, c) <= 0 || this.sureTurn(b, c, d) <= 0) continue;
      mesh.removeEdge(a, b);
      mesh.addTriangle(a, d, c);
      mesh.addTriangle(b, c, d);
      suspects.push(a, d, d, b, b, c, c, a);
    }
  }

  /** Makes a chain of edges from one node to another. */
  private insertCut(cut: number, from: number, to: number): void {
    if (from === to) return;
    this.putOnLine(from, cut);
    this.putOnLine(to, cut);
    while (from !== to) {
      const next = this.mesh.arc(from, to) >= 0 ? to : this.stepTowards(cut, from, to);
      this.mesh.markCut(from, next, cut, this.cuts[cut].coversLeft);
      from = next;
    }
  }

  /** Joins `from` to the next node on the way to `to`, and returns that. Where an earlier cut crosses, it is a new one. */
  private stepTowards(cut: number, from: number, to: number): number {
    const { mesh } = this;
    let right = -1, left = -1;
    for (let arc = mesh.someArc(from); right < 0; arc = mesh.nextArc(arc)) {
      const onRight = this.turn(from, to, mesh.heads[arc]);
      if (onRight > 0) continue;
      const onLeft = this.turn(from, to, mesh.apexes[arc]);
      if (onLeft < 0) continue;
      if (onRight === 0) return mesh.heads[arc];
      if (onLeft === 0) return mesh.apexes[arc];
      right = mesh.heads[arc];
      left = mesh.apexes[arc];
    }
    // The crossed triangles make way for the new edge. Their other nodes are a chain on each side of it.
    const rights = [from, right], lefts = [from, left], crossed: number[] = [];
    let next: number;
    for (;;) {
      const other = mesh.cuts[mesh.arc(right, left)];
      if (other >= 0) {
        const { start, end, plane } = this.cuts[cut];
        const point = this.points.junction(start, end, this.triangle, plane, this.cuts[other].plane);
        const junction = this.addNode(point, other, cut);
        this.splitEdge(left, right, junction);
        return crossed.length === 0 ? junction : this.stepTowards(cut, from, junction);
      }
      crossed.push(left, right);
      next = mesh.apex(left, right);
      const side = this.turn(from, to, next);
      if (side === 0) break;
      if (side < 0) rights.push(right = next);
      else lefts.push(left = next);
    }
    for (let k = 0; k < crossed.length; k += 2) mesh.removeEdge(crossed[k], crossed[k + 1]);
    rights.push(next);
    lefts.push(next);
    this.fill(rights);
    this.fill(lefts.reverse());
    return next;
  }

  /** Triangulates a counter-clockwise chain that is all seen from the edge between its ends, by Graham's scan. */
  private fill(chain: readonly number[]): void {
    const stack: number[] = [];
    for (const c of chain) {
      while (stack.length > 1 && this.turn(stack[stack.length - 2], stack[stack.length - 1], c) > 0) {
        const b = stack.pop()!, a = stack[stack.length - 1];
        this.mesh.addTriangle(a, b, c);
      }
      stack.push(c);
    }
  }
}
