/** Joins the pieces of a union's boundary into a manifold. */
import { heedStop } from "../../base/stop.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../mesh.ts";
import { areaNormal, cross, dot, lerp, norm, sub, type Vec3 } from "../vector.ts";

/** Finds the half-edges from one vertex to another. */
class HalfedgeFinder {
  private readonly firsts: Int32Array;
  /** For each half-edge its head, and the next that leaves its tail or −1. */
  private readonly heads: Int32Array;
  private readonly following: Int32Array;

  constructor(corners: ArrayLike<number>) {
    let count = 0;
    for (let h = 0; h < corners.length; h++) count = Math.max(count, corners[h] + 1);
    this.firsts = new Int32Array(count).fill(-1);
    this.heads = new Int32Array(corners.length);
    this.following = new Int32Array(corners.length);
    for (let h = 0; h < corners.length; h++) {
      this.heads[h] = corners[nextHalfedge(h)];
      this.following[h] = this.firsts[corners[h]];
      this.firsts[corners[h]] = h;
    }
  }

  private search(h: number, to: number): number {
    while (h >= 0 && this.heads[h] !== to) h = this.following[h];
    return h;
  }

  /** −1 if there is none. */
  first(from: number, to: number): number {
    heedStop();
    return this.search(this.firsts[from], to);
  }

  /** The one after h between the same vertices, or −1. */
  next(h: number): number {
    return this.search(this.following[h], this.heads[h]);
  }
}

/** Triangles that are the only two on an edge are both on the boundary or both off it. Returns those sets. */
export function sheetsOf(corners: ArrayLike<number>): DisjointSets {
  const finder = new HalfedgeFinder(corners), sheets = new DisjointSets(corners.length / 3);
  for (let h = 0; h < corners.length; h++) {
    const a = corners[h], b = corners[nextHalfedge(h)];
    if (a > b) continue;
    const back = finder.first(b, a);
    if (back >= 0 && finder.next(back) < 0 && finder.next(finder.first(a, b)) < 0) {
      sheets.union(h / 3 | 0, back / 3 | 0);
    }
  }
  return sheets;
}

/** Each half-edge's twin: where several share an edge, the one across the same wedge of solid. −1 if it has none. */
export function wedgeTwins(corners: readonly number[], point: (v: number) => Vec3, crowded: number[] = []): Int32Array {
  const finder = new HalfedgeFinder(corners), twins = new Int32Array(corners.length);
  for (let h = 0; h < corners.length; h++) {
    twins[h] = finder.first(corners[nextHalfedge(h)], corners[h]);
    if (twins[h] < 0 || finder.next(twins[h]) < 0) continue;
    const [a, b, c] = [h, nextHalfedge(h), previousHalfedge(h)].map((g) => point(corners[g]));
    const normal = areaNormal(a, b, c), across = cross(normal, sub(b, a));
    const angle = (g: number): number => {
      const apex = sub(point(corners[previousHalfedge(g)]), a);
      return Math.atan2(dot(apex, normal) / norm(normal), -dot(apex, across) / norm(across));
    };
    for (let g = finder.next(twins[h]); g >= 0; g = finder.next(g)) if (angle(g) < angle(twins[h])) twins[h] = g;
    crowded.push(h);
  }
  return twins.map((twin, h) => twin >= 0 && twins[twin] === h ? twin : -1);
}

/** Where the surface is pinched, each sheet gets vertices of its own. Nothing if it is not closed. */
export function stitched(corners: readonly number[], point: (v: number) => Vec3): Mesh | undefined {
  const crowded: number[] = [], twins = wedgeTwins(corners, point, crowded);
  if (twins.includes(-1)) return undefined;
  const triangles: number[] = new Array(corners.length).fill(-1), positions: number[] = [];
  for (let start = 0; start < corners.length; start++) {
    if (triangles[start] >= 0) continue;
    const v = positions.push(...point(corners[start])) / 3 - 1;
    for (let h = start; triangles[h] < 0; h = twins[previousHalfedge(h)]) triangles[h] = v;
  }
  // A slit one edge long leaves two edges between the same two vertices. A vertex halfway tells them apart.
  const halve = (h: number, middle: number): void => {
    const onward = nextHalfedge(h), made = triangles.length;
    triangles.push(middle, triangles[onward], triangles[previousHalfedge(h)]);
    triangles[onward] = middle;
    movedTo.set(onward, made + 1);
  };
  const movedTo = new Map<number, number>(), seen = new Set<string>();
  const current = (h: number): number => movedTo.get(h) ?? h;
  const ends = crowded.map((h) => [triangles[h], triangles[nextHalfedge(h)]]);
  crowded.forEach((h, k) => {
    const [a, b] = ends[k];
    if (a > b) return;
    if (seen.has(`${a} ${b}`)) {
      const middle = positions.push(...lerp(point(corners[h]), point(corners[twins[h]]), 0.5)) / 3 - 1;
      halve(current(h), middle);
      halve(current(twins[h]), middle);
    }
    seen.add(`${a} ${b}`);
  });
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
}
