/** What a local edit of a primitive adds to it, and takes from it. */
import { type Corners, looseTriangles, type Mesh, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { roughWinding } from "../../geometry/queries/bvh_queries.ts";
import type { Vec3 } from "../../geometry/vector.ts";
import type { Settled } from "../free_surface.ts";
import { type Wall, wallsOf } from "./walls.ts";

export const reversed = ([a, b, c]: Corners): Corners => [a, c, b];

/** Tells triangles of one primitive apart by their places, since its edits renumber them. */
export function keyOf([a, b, c]: Corners): number {
  return a[0] + 1.37 * a[1] + 1.91 * a[2] + 2.43 * b[0] + 3.17 * b[1] + 3.89 * b[2] + 4.61 * c[0] + 5.33 * c[1] +
    6.07 * c[2];
}

function freeTriangles({ mesh, carried }: Settled): Map<number, Corners> {
  const found = new Map<number, Corners>();
  for (let t = carried.length; t < mesh.triangles.length / 3; t++) {
    const corners = triangleCorners(mesh, t);
    found.set(keyOf(corners), corners);
  }
  return found;
}

export class Change {
  readonly added: Wall[];
  private readonly removed: Map<number, Corners>;
  /** The target's triangles that the primitive no longer carries. */
  readonly dropped: number[] = [];
  /** The new triangles and the old ones together bound what it gains and loses. */
  readonly surface: Corners[];
  readonly tree?: Bvh;

  constructor(
    target: Mesh,
    readonly primitive: number,
    before: Settled,
    readonly after: Settled,
    readonly onlyGrows: boolean,
  ) {
    const removed = this.removed = freeTriangles(before);
    this.added = wallsOf(target, primitive, after, (t) => !removed.delete(keyOf(triangleCorners(after.mesh, t))));
    if (after.carried.length < before.carried.length) {
      this.dropped = [...new Set(before.carried).difference(new Set(after.carried))];
    }
    const gone = [...removed.values(), ...this.dropped.map((t) => triangleCorners(target, t))];
    this.surface = [...this.added.map(({ corners }) => corners), ...gone.map(reversed)];
    if (this.surface.length > 0) this.tree = buildBvh(looseTriangles(this.surface));
  }

  removes({ primitive, corners }: Wall): boolean {
    return primitive === this.primitive && this.removed.has(keyOf(corners));
  }

  /** 1 at a point that it gains, −1 at one that it loses. */
  at(p: Vec3): number {
    return this.tree ? roughWinding(this.tree, p[0], p[1], p[2]) : 0;
  }
}
