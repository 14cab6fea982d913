import { Halfedges } from "../geometry/halfedges.ts";
import { type Mesh, nextHalfedge as next, previousHalfedge as previous } from "../geometry/mesh.ts";
import { add, distanceAt, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { keepTriangles } from "./draft.ts";
import { edgeRings } from "./edges.ts";

/** Flips and collapses edges of a mesh in place, so that triangles keep their numbers. Collapsed ones have twins −1. */
export class SurfaceEditor extends Halfedges<Uint32Array, Int32Array> {
  constructor(readonly mesh: Mesh) {
    super(mesh.triangles, edgeRings(mesh));
  }

  length(h: number): number {
    return distanceAt(this.mesh.positions, this.mesh.triangles[h], this.head(h));
  }

  /** The sum of the directions of the edges that leave a: into the cone that its triangles make. */
  intoCone(h: number): Vec3 {
    const { positions, triangles } = this.mesh, a = pointAt(positions, triangles[h]);
    return this.around(h).map((g) => unit(sub(pointAt(positions, this.head(g)), a))).reduce(add);
  }

  private link(h: number, g: number): void {
    this.twins[h] = g;
    this.twins[g] = h;
  }

  /** Replaces ab by cd. The two triangles become adc and bcd. */
  flip(h: number): void {
    const { twins, mesh: { triangles } } = this, g = twins[h], [, , c, d] = this.quad(h);
    const outsideBc = twins[next(h)], outsideAd = twins[next(g)];
    triangles[next(h)] = d;
    triangles[next(g)] = c;
    this.link(h, outsideAd);
    this.link(g, outsideBc);
    this.link(next(h), next(g));
  }

  /** Merges a into b. */
  collapse(h: number): void {
    const { twins, mesh: { triangles } } = this, b = this.head(h);
    for (const g of this.around(h)) triangles[g] = b;
    for (const g of [h, twins[h]]) {
      this.link(twins[next(g)], twins[previous(g)]);
      twins[g] = twins[next(g)] = twins[previous(g)] = -1;
    }
  }

  /** Removes the collapsed triangles from the mesh; the editor is of no use afterwards. */
  finish(): void {
    keepTriangles(this.mesh, (t) => this.twins[3 * t] >= 0);
  }
}
