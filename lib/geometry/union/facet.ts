/**
 * The constrained Delaunay triangulation of one triangle along its cuts. The libraries take only doubles, and rounded
 * points would fall on the wrong side of each other's cuts.
 */
import { hash32 } from "../../base/random.ts";
import { ROUNDING, type View, viewOf } from "../predicates.ts";
import { turnOf } from "./homogeneous.ts";
import type { Cut } from "./intersections.ts";
import { FREE, OUTER, PlanarMesh } from "./planar_mesh.ts";
import type { Points } from "./points.ts";

/** Past this many nodes, keeping the triangles Delaunay repays itself in shorter walks. */
const FEW_NODES = 16;

/** One instance is reused for all the triangles of a union, which saves making its lists anew. */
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

  constructor(private readonly points: Points) {}

  /** The corners of the pieces of a triangle, less any pieces that its cuts cover if `dropsCovered`. */
  split(triangle: number, cuts: readonly Cut[], dropsCovered: boolean): number[] {
    const { points, mesh, nodes } = this, { tails, isCovered } = mesh, corners: number[] = [];
    this.triangle = triangle;
    this.cuts = cuts;
    this.view = viewOf(...points.corners(triangle));
    mesh.reset();
    for (let k = 0; k <= OUTER; k++) this.setNode(k, points.planes[3 * triangle + k % 3], ~k, ~((k + 2) % 3));
    const ends: number[] = [], suspects: number[] = [];
    for (const { start, end } of cuts) ends.push(this.nodeAt(start), this.nodeAt(end));
    for (let cut = 0; cut < cuts.length; cut++) this.insertCut(cut, ends[2 * cut], ends[2 * cut + 1]);
    if (dropsCovered) mesh.spreadCover();
    const isKept = (h: number): boolean => !(dropsCovered && isCovered[h]);
    for (let h = 0; h < mesh.halfedgeCount; h += 2) if (mesh.cuts[h] === FREE && isKept(h)) suspects.push(h);
    this.makeDelaunay(suspects);
    for (let h = 0; h < mesh.halfedgeCount; h++) {
      const a = tails[h], b = tails[h ^ 1], c = mesh.apex(h);
      if (a < b && a < c && a !== OUTER && b !== OUTER && c !== OUTER && isKept(h)) {
        corners.push(nodes[a], nodes[b], nodes[c]);
      }
    }
    return corners;
  }

  private setNode(node: number, point: number, line: number, otherLine: number): number {
    const { places } = this.points;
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
    const { mesh, nodes, points } = this, { tails, nexts, nodeCount: p } = mesh;
    for (let node = 0; node < p; node++) if (nodes[node] === point) return node;
    let line = NaN;
    for (let k = 0; k < 3; k++) if (points.isOnEdge(point, nodes[k], nodes[(k + 1) % 3])) line = ~k;
    this.setNode(p, point, line, NaN);
    // Walk from the node before. Choosing between two ways out at random keeps the walk from circling.
    let ab = mesh.leaving[p - 1 === OUTER ? 0 : p - 1];
    while (tails[ab ^ 1] === OUTER || mesh.apex(ab) === OUTER) ab = mesh.turned(ab);
    let ofAB = this.turn(tails[ab], tails[ab ^ 1], p);
    if (ofAB < 0) ab ^= 1;
    for (let step = 0;; step++, ofAB = 1) {
      const bc = nexts[ab], ca = nexts[bc];
      const ofBC = this.turn(tails[bc], tails[ca], p), ofCA = this.turn(tails[ca], tails[ab], p);
      if (ofBC < 0 || ofCA < 0) {
        ab = (ofBC < 0 && (ofCA >= 0 || hash32(step) % 2 === 0) ? bc : ca) ^ 1;
        continue;
      }
      const edge = ofAB === 0 ? ab : ofBC === 0 ? bc : ofCA === 0 ? ca : -1;
      const suspects = edge < 0 ? [ab, bc, ca] : [ab, bc, ca, nexts[edge ^ 1], nexts[nexts[edge ^ 1]]];
      if (edge < 0) mesh.splitTriangle(ab);
      else mesh.splitEdge(edge);
      if (p > FEW_NODES) this.makeDelaunay(suspects);
      return p;
    }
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
  private makeDelaunay(suspects: number[]): void {
    const { mesh } = this, { tails, nexts } = mesh;
    while (suspects.length > 0) {
      const h = suspects.pop()!, a = tails[h], b = tails[h ^ 1], c = mesh.apex(h), d = mesh.apex(h ^ 1);
      if (mesh.cuts[h] !== FREE || !this.isInCircle(a, b, c, d)) continue;
      if (this.sureTurn(a, d, c) <= 0 || this.sureTurn(b, c, d) <= 0) continue;
      mesh.flip(h);
      suspects.push(nexts[h], nexts[nexts[h]], nexts[h ^ 1], nexts[nexts[h ^ 1]]);
    }
  }

  /** Makes a chain of edges from one node to another. */
  private insertCut(cut: number, from: number, to: number): void {
    if (from === to) return;
    const { mesh } = this;
    this.putOnLine(from, cut);
    this.putOnLine(to, cut);
    while (from !== to) {
      let h = mesh.between(from, to);
      if (h < 0) h = mesh.between(from, this.stepTowards(cut, from, to));
      mesh.cuts[h] = mesh.cuts[h ^ 1] = cut;
      mesh.isCovered[h] ||= this.cuts[cut].coversLeft;
      from = mesh.tails[h ^ 1];
    }
  }

  /** Joins `from` to the next node on the way to `to`, and returns that. Where an earlier cut crosses, it is a new one. */
  private stepTowards(cut: number, from: number, to: number): number {
    const { mesh } = this, { tails, nexts } = mesh, crossed: number[] = [];
    let h = mesh.leaving[from], next = -1;
    for (;; h = mesh.turned(h)) {
      const right = tails[h ^ 1], left = mesh.apex(h);
      if (right === OUTER || left === OUTER) continue;
      const onRight = this.turn(from, to, right), onLeft = onRight > 0 ? -1 : this.turn(from, to, left);
      if (onLeft < 0) continue;
      if (onRight === 0 || onLeft === 0) return onRight === 0 ? right : left;
      break;
    }
    // Each half-edge that is crossed runs from the right of the cut to its left.
    for (let side = 1, g = nexts[h]; side !== 0; g = side < 0 ? nexts[nexts[g ^ 1]] : nexts[g ^ 1]) {
      if (mesh.cuts[g] !== FREE) {
        const { start, end, plane } = this.cuts[cut], other = mesh.cuts[g];
        const point = this.points.junction(start, end, this.triangle, plane, this.cuts[other].plane);
        const junction = this.setNode(mesh.nodeCount, point, other, cut);
        mesh.splitEdge(g);
        return crossed.length === 0 ? junction : this.stepTowards(cut, from, junction);
      }
      crossed.push(g);
      next = mesh.apex(g ^ 1);
      side = this.turn(from, to, next);
    }
    // Some crossed edge can always be flipped, and in the end none is left (Sloan 1993).
    for (const g of crossed) {
      const c = mesh.apex(g), d = mesh.apex(g ^ 1);
      const isConvex = this.turn(tails[g], d, c) > 0 && this.turn(tails[g ^ 1], c, d) > 0;
      if (isConvex) mesh.flip(g);
      if (!isConvex || this.turn(from, next, c) * this.turn(from, next, d) < 0) crossed.push(g);
    }
    return next;
  }
}
