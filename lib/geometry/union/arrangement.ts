/** Triangles that are cut wherever they meet. When some come and others go, only those that they cross are cut again. */
import { withRoom } from "../../base/lists.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { type Corners, looseTriangles } from "../mesh.ts";
import { buildBvh, type Bvh } from "../queries/bvh.ts";
import { trianglesNearBox } from "../queries/bvh_queries.ts";
import { forNearPairs } from "../queries/near_pairs.ts";
import type { Vec3 } from "../vector.ts";
import { Facet } from "./facet.ts";
import { type Cut, Intersector } from "./intersections.ts";
import type { Points } from "./points.ts";
import type { Pieces } from "./sheets.ts";

/** All the triangles of a tree whose boxes meet that of a triangle, and a few more. */
export function trianglesNear(tree: Bvh, [a, b, c]: Corners): number[] {
  const min: Vec3 = [Math.min(a[0], b[0], c[0]), Math.min(a[1], b[1], c[1]), Math.min(a[2], b[2], c[2])];
  const max: Vec3 = [Math.max(a[0], b[0], c[0]), Math.max(a[1], b[1], c[1]), Math.max(a[2], b[2], c[2])];
  return trianglesNearBox(tree, min, max);
}

export class Arrangement {
  /** For each triangle that has cuts, those, and the corners of its pieces unless the cuts have changed. */
  private readonly facets = new Map<number, { cuts: Cut[]; corners?: number[] }>();
  private groups: Int32Array = new Int32Array();

  /** With `dropsCovered` it leaves out the pieces that lie just behind another triangle. */
  constructor(readonly points: Points, private readonly dropsCovered: boolean) {}

  /**
   * The pieces of some triangles, in their order. `groups` has a number for each of those that others may cross, and
   * −1 for all other planes. Triangles of one group are taken not to cross each other.
   */
  async piecesOf(triangles: Uint32Array, groups: Int32Array, checkpoint: Checkpoint): Promise<Pieces> {
    const { points, facets } = this, splitter = new Facet(points);
    this.findCuts(triangles, groups);
    let corners = new Uint32Array(3 * triangles.length), parents = new Uint32Array(triangles.length), h = 0;
    // In this order, the rounding of the points where cuts cross does not depend on earlier calls.
    const byGroup = (a: Cut, b: Cut): number => groups[a.by] - groups[b.by];
    const gather = (t: number): void => {
      const facet = groups[t] < 0 ? undefined : facets.get(t);
      if (facet) facet.corners ??= splitter.split(t, facet.cuts.sort(byGroup), this.dropsCovered);
      const own = facet?.corners, start = h, end = h + (own?.length ?? 3);
      corners = withRoom(corners, end);
      parents = withRoom(parents, end / 3);
      for (; h < end; h++) {
        corners[h] = own ? own[h - start] : points.planes[3 * t + h - start];
        parents[h / 3 | 0] = t;
      }
    };
    for (let i = 0; i < triangles.length; i += 1024) {
      await checkpoint((1 + i / triangles.length) / 2);
      triangles.subarray(i, i + 1024).forEach(gather);
    }
    return { corners: corners.subarray(0, h), parents: parents.subarray(0, h / 3) };
  }

  private findCuts(triangles: Uint32Array, groups: Int32Array): void {
    const { points, facets, groups: before } = this, fresh: number[] = [], old: number[] = [];
    this.groups = groups;
    for (const [t, { cuts }] of facets) {
      if (groups[t] < 0) facets.delete(t);
      else if (cuts.some(({ by }) => groups[by] < 0)) facets.set(t, { cuts: cuts.filter(({ by }) => groups[by] >= 0) });
    }
    for (const t of triangles) if (groups[t] >= 0) (t < before.length && before[t] >= 0 ? old : fresh).push(t);
    if (fresh.length === 0) return;
    const intersector = new Intersector(points, (t, cut) => {
      const facet = facets.getOrInsertComputed(t, () => ({ cuts: [], corners: undefined }));
      facet.cuts.push(cut);
      facet.corners = undefined;
    });
    const tree = buildBvh(looseTriangles(fresh.map((t) => points.corners(t)))), slots = tree.order.map((k) => fresh[k]);
    const slotGroups = new Int32Array(slots).map((t) => groups[t]);
    forNearPairs(tree, (i, j) => intersector.intersect(slots[i], slots[j]), undefined, slotGroups);
    for (const t of old) {
      for (const k of trianglesNear(tree, points.corners(t))) {
        if (groups[fresh[k]] !== groups[t]) intersector.intersect(t, fresh[k]);
      }
    }
  }
}
