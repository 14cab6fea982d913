import { type Mesh, nextHalfedge as next, previousHalfedge as previous } from "../geometry/mesh.ts";
import { add, distanceAt, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { keepTriangles } from "./draft.ts";
import { edgeRings } from "./edges.ts";

/**
 * Flips and collapses edges of a closed oriented manifold in place, keeping it one. Half-edge h runs from a to b:
 *
 *         c
 *       /   \
 *      a ─h→ b
 *       \   /
 *         d
 */
export class SurfaceEditor {
  /** −1 for the half-edges of collapsed triangles. */
  readonly twins: Int32Array;

  constructor(readonly mesh: Mesh) {
    this.twins = edgeRings(mesh);
  }

  head(h: number): number {
    return this.mesh.triangles[next(h)];
  }

  length(h: number): number {
    return distanceAt(this.mesh.positions, this.mesh.triangles[h], this.head(h));
  }

  /** a, b, c and d. */
  diamond(h: number): [number, number, number, number] {
    return [this.mesh.triangles[h], this.head(h), this.head(next(h)), this.head(next(this.twins[h]))];
  }

  /** The half-edges that leave a. */
  fan(h: number): number[] {
    const fan = [h];
    for (let g = next(this.twins[h]); g !== h; g = next(this.twins[g])) fan.push(g);
    return fan;
  }

  /** The sum of the directions of the edges that leave a: into the cone that its triangles make. */
  intoCone(h: number): Vec3 {
    const { positions, triangles } = this.mesh, a = pointAt(positions, triangles[h]);
    return this.fan(h).map((g) => unit(sub(pointAt(positions, this.head(g)), a))).reduce(add);
  }

  private link(h: number, g: number): void {
    this.twins[h] = g;
    this.twins[g] = h;
  }

  canFlip(h: number): boolean {
    const [, , c, d] = this.diamond(h);
    return c !== d && this.fan(previous(h)).every((g) => this.head(g) !== d);
  }

  /** Replaces ab by cd. The two triangles become adc and bcd. */
  flip(h: number): void {
    const { twins, mesh: { triangles } } = this, g = twins[h], [, , c, d] = this.diamond(h);
    const outsideBc = twins[next(h)], outsideAd = twins[next(g)];
    triangles[next(h)] = d;
    triangles[next(g)] = c;
    this.link(h, outsideAd);
    this.link(g, outsideBc);
    this.link(next(h), next(g));
  }

  /** The link condition: a and b have no common neighbour but c and d, and are not part of a mere tetrahedron. */
  canCollapse(h: number): boolean {
    const ofA = new Set(this.fan(h).map((g) => this.head(g))), ofB = this.fan(next(h)).map((g) => this.head(g));
    return ofB.filter((v) => ofA.has(v)).length === 2 && ofA.size + ofB.length > 6;
  }

  /** Merges a into b. */
  collapse(h: number): void {
    const { twins, mesh: { triangles } } = this, b = this.head(h);
    for (const g of this.fan(h)) triangles[g] = b;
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
