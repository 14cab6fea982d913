/** The target triangles that a primitive is to carry, and their border. */
import { halfedgesOf, nextHalfedge } from "../geometry/mesh.ts";
import { crossesTarget } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { bearingOf, type Element } from "../primitives/element.ts";
import { type DomainPoint, domainPoint, domainRadius } from "./domain.ts";

export class Patch {
  readonly triangles: Set<number>;
  readonly epsilon: number;
  /** Border half-edges already found sound. */
  private readonly sound = new Set<number>();

  constructor(private readonly target: Solid, private readonly element: Element, triangles: Iterable<number>) {
    this.triangles = new Set(triangles);
    this.epsilon = domainRadius(element);
  }

  pointOf(v: number): DomainPoint {
    const { foot, direction } = bearingOf(this.element, pointAt(this.target.mesh.positions, v));
    return domainPoint(this.epsilon, foot, direction);
  }

  private onBorder(h: number): boolean {
    return !this.triangles.has(this.target.twins[h] / 3 | 0);
  }

  /** Corners can be seen while something cuts across the side between them; then the wall under it is crossed. */
  private isSound(h: number): boolean {
    const { mesh, bvh } = this.target;
    const u = mesh.triangles[h], v = mesh.triangles[nextHalfedge(h)];
    const { foot } = bearingOf(this.element, pointAt(mesh.positions, u));
    if (crossesTarget(bvh, pointAt(mesh.positions, u), pointAt(mesh.positions, v), foot)) return false;
    this.sound.add(h);
    return true;
  }

  /** The half-edges that bound the patch, after giving up the triangles that cannot end it. */
  border(): number[] {
    const { twins } = this.target;
    const border = new Set<number>(), waiting: number[] = [];
    for (const t of this.triangles) {
      for (let h = 3 * t; h < 3 * t + 3; h++) if (this.onBorder(h)) waiting.push(h);
    }
    for (const h of waiting) {
      const t = h / 3 | 0;
      if (!this.triangles.has(t)) continue;
      if (this.sound.has(h) || this.isSound(h)) {
        border.add(h);
        continue;
      }
      this.triangles.delete(t);
      for (const g of halfedgesOf(t)) {
        border.delete(g);
        waiting.push(twins[g]);
      }
    }
    return [...border];
  }
}
