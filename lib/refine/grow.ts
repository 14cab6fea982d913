/** Grows a refined primitive until it holds some points. Every step leaves it a valid primitive that holds the last. */
import { halfedgesOf } from "../geometry/mesh.ts";
import { side } from "../geometry/predicates.ts";
import { crossesTarget } from "../geometry/queries/crossings.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import { add, addScaled, type Vec3 } from "../geometry/vector.ts";
import { bearingOf, type Element } from "../primitives/element.ts";
import type { Uncovered } from "../search/ours/reveal.ts";
import { FreeSurface, LEAST_FREE_FACING, OFF_SURFACE, pinnedMeshOf, type Refined } from "./free_surface.ts";

/** A point that a primitive is to hold, and how far it should go on beyond it. */
export interface Goal extends Uncovered {
  margin: number;
}

/** A new vertex stays this share of its radius off the target, or less if its point is nearer than that. */
const INSET = 1e-3;
/** The least margin, as a share of the radius. With less, a spike would be too narrow at a small void to hold it. */
const LEAST_MARGIN = 0.1;
/** A point gets this many tries with a vertex tilted across the gap, and then this many straight out. */
const LEANING_STEPS = 3, STRAIGHT_STEPS = 3;

class Grower extends FreeSurface {
  hasGrown = false;

  private isValid(a: Vec3, b: Vec3, c: Vec3): boolean {
    return this.facing(a, b, c, LEAST_FREE_FACING) > LEAST_FREE_FACING && !crossesTarget(this.target.bvh, a, b, c);
  }

  /**
   * Adds a vertex above a triangle, as to a convex hull: it replaces the triangles that face it by a fan. Those stay
   * whose fan would not be valid. Tells whether that was possible.
   */
  private raise(t: number, top: Vec3): boolean {
    const { mesh, points } = this;
    const verdicts = new Map<number, boolean>();
    const holds = (h: number): boolean =>
      verdicts.getOrInsertComputed(h, () => this.isValid(points[mesh.corners[h]], points[mesh.head(h)], top));
    const replaced = [t], rim = new Set(halfedgesOf(t)), corners = new Set(mesh.triangle(t));
    for (const h of rim) {
      const twin = mesh.twins[h], [a, b, , d] = mesh.quad(h);
      if (!this.isLoose(h) || side(points[b], points[a], points[d], top) <= 0) continue;
      const sides = halfedgesOf(twin / 3 | 0), closed = sides.map((g) => mesh.twins[g]).filter((g) => rim.has(g));
      const opened = sides.filter((g) => !rim.has(mesh.twins[g]));
      // What is replaced stays a disc.
      if (closed.length === 1 ? corners.has(d) : rim.size <= 3) continue;
      if (closed.every(holds) && !opened.every(holds)) continue;
      replaced.push(twin / 3 | 0);
      corners.add(d);
      for (const g of closed) rim.delete(g);
      for (const g of opened) rim.add(g);
    }
    if (![...rim].every(holds)) return false;
    const v = this.addVertex(top);
    mesh.replace(replaced, Array.from(rim, (h) => [mesh.corners[h], mesh.head(h), v]));
    this.hasGrown = true;
    return true;
  }

  /** Halves an edge without moving the surface. Rounding can forbid even that. */
  private split(h: number): boolean {
    const { mesh, points } = this, [a, b, c, d] = mesh.quad(h), middle = this.middle(h);
    const isValid = [[c, a], [b, c], [d, b], [a, d]].every(([u, v]) => this.isValid(points[u], points[v], middle));
    if (isValid) mesh.splitEdge(h, this.addVertex(middle));
    return isValid;
  }

  /** Tells whether the primitive now holds the point, or comes within the inset of one on the target. */
  takeIn({ point, normal, isOnTarget, margin }: Goal): boolean {
    const { foot, direction, radius } = bearingOf(this.element, point);
    const reach = Math.min(radius, Math.max(margin, LEAST_MARGIN * radius));
    const room = rayCaster(this.target.bvh)(...foot, ...direction, radius + reach);
    const least = room - radius > OFF_SURFACE * radius ? radius : (1 - 2 * INSET) * room;
    const most = room - Math.min(INSET * room, (room - least) / 4);
    const at = (share: number): Vec3 => addScaled(foot, direction, least + share * (most - least));
    for (let step = isOnTarget ? 0 : -LEANING_STEPS; step < STRAIGHT_STEPS; step++) {
      const t = this.freeTriangleOn(foot, at(1 / 256));
      if (t === undefined) return true;
      // Beside a crease the surface is nearly radial, and only a vertex off to the side turns it across the gap.
      if (step < 0) this.raiseTo(addScaled(point, add(direction, normal), reach / 4 ** (LEANING_STEPS + step)));
      else if ([1, 1 / 4].some((share) => this.raise(t, at(share)))) return true;
      // What rises from a smaller triangle may clear the target.
      else if (!this.split(this.longestLoose(t))) return false;
    }
    return false;
  }

  private raiseTo(p: Vec3): void {
    const top = this.heldInside(p, undefined, INSET), t = this.freeTriangleOn(bearingOf(this.element, top).foot, top);
    if (t !== undefined) this.raise(t, top);
  }

  get swallowsCavity(): boolean {
    return this.target.cavities.some((p) => this.triangleBeyond(p) !== undefined);
  }
}

/** The grown primitive, unless it is the same, and for each goal whether it is met. The element must see their points. */
export function grow(
  target: Solid,
  element: Element,
  primitive: Refined,
  goals: readonly Goal[],
): [Refined | undefined, boolean[]] {
  const grower = new Grower(target, element, pinnedMeshOf(primitive));
  const met = goals.map((goal) => grower.takeIn(goal));
  return grower.swallowsCavity
    ? [undefined, goals.map(() => false)]
    : [grower.hasGrown ? grower.result() : undefined, met];
}
