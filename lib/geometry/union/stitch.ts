/** Joins the pieces of a union's boundary into a manifold. */
import { heedStop } from "../../base/stop.ts";
import { DisjointSets } from "../disjoint_sets.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../mesh.ts";
import { areaNormal, cross, dot, lerp, norm, sub, type Vec3 } from "../vector.ts";

/** Returns a function that lists the half-edges from one vertex to another. */
function halfedgeFinder(corners: ArrayLike<number>): (from: number, to: number) => number[] {
  let count = 0;
  for (let h = 0; h < corners.length; h++) count = Math.max(count, corners[h] + 1);
  const first = new Int32Array(count).fill(-1), following = new Int32Array(corners.length);
  for (let h = 0; h < corners.length; h++) {
    following[h] = first[corners[h]];
    first[corners[h]] = h;
  }
  return (from, to): number[] => {
    heedStop();
    const found: number[] = [];
    for (let h = first[from]; h >= 0; h = following[h]) if (corners[nextHalfedge(h)] === to) found.push(h);
    return found;
  };
}

/** Triangles that are the only two on an edge are both on the boundary or both off it. Returns those sets. */
export function sheetsOf(corners: ArrayLike<number>): DisjointSets {
  const between = halfedgeFinder(corners), sheets = new DisjointSets(corners.length / 3);
  for (let h = 0; h < corners.length; h++) {
    const a = corners[h], b = corners[nextHalfedge(h)];
    if (a > b) continue;
    const back = between(b, a);
    if (back.length === 1 && between(a, b).length === 1) sheets.union(h / 3 | 0, back[0] / 3 | 0);
  }
  return sheets;
}

/** Each half-edge's twin: where several share an edge, the one across the same wedge of solid. −1 if it has none. */
export function wedgeTwins(corners: readonly number[], point: (v: number) => Vec3, crowded: number[] = []): Int32Array {
  const between = halfedgeFinder(corners), twins = new Int32Array(corners.length);
  for (let h = 0; h < corners.length; h++) {
    const back = between(corners[nextHalfedge(h)], corners[h]);
    if (back.length > 1) {
      const [a, b, c] = [h, nextHalfedge(h), previousHalfedge(h)].map((g) => point(corners[g]));
      const normal = areaNormal(a, b, c), across = cross(normal, sub(b, a));
      const angle = (g: number): number => {
        const apex = sub(point(corners[previousHalfedge(g)]), a);
        return Math.atan2(dot(apex, normal) / norm(normal), -dot(apex, across) / norm(across));
      };
      back.sort((f, g) => angle(f) - angle(g));
      crowded.push(h);
    }
    twins[h] = back[0] ?? -1;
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
