/**
 * The constrained Delaunay triangulation of one triangle. Its points are fractions, which the libraries cannot take:
 * rounded, they would fall on the wrong side of each other's cuts.
 */
import { incircle } from "robust-predicates";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { areaNormal, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { ExactPoints } from "./exact_points.ts";

/** The surface cannot be cut where it crosses itself. The message says why. */
export class CutError extends Error {}

/** Bounds walks and flips, times the number of points. Neither comes near it. */
const STEPS_PER_POINT = 200;

type Edge = [number, number];

export class Facet {
  /** `apexes.get(a).get(b)` is c for each counter-clockwise triangle abc. */
  private readonly apexes = new Map<number, Map<number, number>>();
  private readonly cuts = new Set<number>();
  /** The axes of the plane in which the triangle is seen from its front. */
  private readonly i: number;
  private readonly j: number;
  private latest: number;

  constructor(private readonly points: ExactPoints, [a, b, c]: Vec3) {
    const normal = areaNormal(pointAt(points.rounded, a), pointAt(points.rounded, b), pointAt(points.rounded, c));
    const sizes = normal.map(Math.abs), dropped = sizes.indexOf(Math.max(...sizes));
    const i = (dropped + 1) % 3, j = (dropped + 2) % 3;
    [this.i, this.j] = points.turn(a, b, c, i, j) > 0 ? [i, j] : [j, i];
    this.latest = a;
    this.add(a, b, c);
  }

  private turn(a: number, b: number, c: number): number {
    return this.points.turn(a, b, c, this.i, this.j);
  }

  private apex(a: number, b: number): number | undefined {
    return this.apexes.get(a)!.get(b);
  }

  private add(a: number, b: number, c: number): void {
    for (const [p, q, r] of [[a, b, c], [b, c, a], [c, a, b]]) {
      if (!this.apexes.has(p)) this.apexes.set(p, new Map());
      this.apexes.get(p)!.set(q, r);
    }
  }

  private forget(a: number, b: number): void {
    this.apexes.get(a)!.delete(b);
    this.apexes.get(b)!.delete(a);
  }

  /** Replaces ab by the other diagonal of its two triangles, if they are convex, and returns that. */
  private flip(a: number, b: number): Edge | undefined {
    const c = this.apex(a, b)!, d = this.apex(b, a)!;
    if (this.turn(a, d, c) <= 0 || this.turn(b, c, d) <= 0) return undefined;
    this.forget(a, b);
    this.add(a, d, c);
    this.add(b, c, d);
    return [c, d];
  }

  /** Flips towards Delaunay. That only improves the triangles' shapes, so rounded points serve. */
  private improve(edges: Edge[]): void {
    const { i, j, points: { rounded } } = this;
    const x = (p: number): number => rounded[3 * p + i], y = (p: number): number => rounded[3 * p + j];
    for (let steps = STEPS_PER_POINT * this.apexes.size; edges.length > 0 && steps > 0; steps--) {
      const [a, b] = edges.pop()!, c = this.apex(a, b), d = this.apex(b, a);
      if (c === undefined || d === undefined || this.cuts.has(edgeKey(a, b))) continue;
      if (incircle(x(a), y(a), x(b), y(b), x(c), y(c), x(d), y(d)) <= 0) continue;
      if (this.flip(a, b)) edges.push([a, d], [d, b], [b, c], [c, a]);
    }
  }

  /** Adds a point that lies on the edge ab. */
  split(a: number, b: number, p: number): void {
    const sides = [[a, b, this.apex(a, b)], [b, a, this.apex(b, a)]], around: Edge[] = [];
    this.forget(a, b);
    for (const [from, to, apex] of sides as Vec3[]) {
      if (apex === undefined) continue;
      this.add(from, p, apex);
      this.add(p, to, apex);
      around.push([to, apex], [apex, from]);
    }
    this.improve(around);
  }

  /** Adds a point that lies within the triangle, walking to it from the last one. */
  insert(p: number): void {
    let a = this.latest, [b] = this.apexes.get(a)!.keys();
    this.latest = p;
    for (let steps = STEPS_PER_POINT * this.apexes.size; steps > 0; steps--) {
      const c = this.apex(a, b);
      if (c === undefined) break;
      // Taking the sides in changing order keeps the walk from circling.
      const sides: Edge[] = steps % 3 ? [[a, b], [b, c], [c, a]] : [[c, a], [b, c], [a, b]];
      const turns = sides.map(([from, to]) => this.turn(from, to, p));
      if (turns.includes(-1)) {
        [b, a] = sides[turns.indexOf(-1)];
        continue;
      }
      if (turns.includes(0)) return this.split(...sides[turns.indexOf(0)], p);
      for (const [from, to] of sides) this.add(from, to, p);
      return this.improve(sides);
    }
    throw new CutError("a crossing lies outside its triangle");
  }

  /** The edges that the segment ab crosses. */
  private edgesAcross(a: number, b: number): Edge[] {
    const first = [...this.apexes.get(a)!].find(([p, q]) => this.turn(a, b, p) < 0 && this.turn(a, b, q) > 0);
    const edges: Edge[] = first ? [first] : [];
    // The list grows as it is read.
    for (const [right, left] of edges) {
      const beyond = this.apex(left, right);
      if (beyond === b) return edges;
      if (beyond === undefined || edges.length > 3 * this.apexes.size) break;
      edges.push(this.turn(a, b, beyond) < 0 ? [beyond, left] : [right, beyond]);
    }
    throw new CutError("a crossing passes through a vertex");
  }

  /** Makes ab an edge for good, by flipping those in its way (Sloan 1993). */
  cut(a: number, b: number): void {
    this.cuts.add(edgeKey(a, b));
    if (this.apex(a, b) !== undefined || this.apex(b, a) !== undefined) return;
    const queue = this.edgesAcross(a, b), made: Edge[] = [], limit = STEPS_PER_POINT * queue.length ** 2;
    for (const edge of queue) {
      if (queue.length > limit) throw new CutError("two crossings coincide");
      const [c, d] = this.flip(...edge) ?? edge;
      (this.turn(a, b, c) * this.turn(a, b, d) < 0 ? queue : made).push([c, d]);
    }
    this.improve(made);
  }

  *triangles(): Generator<Vec3> {
    for (const [a, fan] of this.apexes) {
      for (const [b, c] of fan) if (a < b && a < c) yield [a, b, c];
    }
  }
}
