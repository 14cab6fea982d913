/**
 * A bend keeps a primitive's visible triangles right, but not always its hidden ones. Those are coarse and lie just
 * under the surface, so they poke through it, and some are all but radial, so they fold. Here hidden vertices move
 * to undo both. No vertex that shows moves, so no crack can open.
 */
import { HalfedgeMesh } from "../../geometry/halfedge_mesh.ts";
import type { Mesh, Triple } from "../../geometry/mesh.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { crossedTriangle } from "../../geometry/queries/crossings.ts";
import { addScaled, areaNormal, lerp, norm, pointAt, sub, type Vec3 } from "../../geometry/vector.ts";
import { bearingOf, type Element } from "../../primitives/element.ts";
import { type Facing, facingOf } from "../../refine/facing.ts";

/** The shares of its radius by which a vertex is pulled in, in turn. What crosses deeper is another part's surface. */
const PULLS = [0.005, 0.01, 0.02, 0.04, 0.08];
/** The shares of the way to its neighbours that a vertex tries. */
const STEPS = [1, 0.5, 0.2, 0.05];
/** A vertex is moved this many times at most. */
const MOST_MOVES = 12;
/** Unfolding aims at this cosine between normal and direction, which leaves the neighbours room to move. */
const CLEAR = 0.05;

class Tucker {
  private readonly mesh: HalfedgeMesh;
  private readonly points: Vec3[];
  private readonly facing: Facing;

  constructor(
    private readonly element: Element,
    { positions, triangles }: Mesh,
    private readonly isHidden: readonly boolean[],
    private readonly surface: Bvh,
  ) {
    this.mesh = new HalfedgeMesh(triangles, isHidden.length);
    this.points = isHidden.map((_, v) => pointAt(positions, v));
    this.facing = facingOf(element, 0);
  }

  private corners([a, b, c]: Triple): [Vec3, Vec3, Vec3] {
    return [this.points[a], this.points[b], this.points[c]];
  }

  private star(v: number): number[] {
    return this.mesh.fan(v).map((h) => h / 3 | 0);
  }

  private movable(t: number): number[] {
    return this.mesh.triangle(t).filter((v) => this.isHidden[v]);
  }

  private pokes(triangle: Triple): boolean {
    return triangle.some((v) => this.isHidden[v]) && crossedTriangle(this.surface, ...this.corners(triangle)) >= 0;
  }

  /** Σ width·(CLEAR − cosine) over the triangles that fall short of it, those that truly fold counting thrice. */
  private foldOf(triangles: readonly Triple[]): number {
    return triangles.reduce((sum, triangle) => {
      const corners = this.corners(triangle), short = CLEAR - Math.max(-1, this.facing(...corners));
      return short > 0 ? sum + Math.sqrt(norm(areaNormal(...corners))) * short * (short > CLEAR ? 3 : 1) : sum;
    }, 0);
  }

  private pokeCount(triangles: readonly Triple[]): number {
    return triangles.filter((triangle) => this.pokes(triangle)).length;
  }

  pullIn(): void {
    const { mesh, points } = this;
    let suspects = [...Array(mesh.end).keys()];
    for (const share of PULLS) {
      const pulled = new Set(suspects.filter((t) => this.pokes(mesh.triangle(t))).flatMap((t) => this.movable(t)));
      for (const v of pulled) points[v] = lerp(points[v], bearingOf(this.element, points[v]).foot, share);
      suspects = [...new Set([...pulled].flatMap((v) => this.star(v)))];
    }
  }

  /** Moves a vertex to where its triangles fold less and poke no more. Tells whether there was such a place. */
  private relax(v: number): boolean {
    const { mesh, points } = this, star = this.star(v).map((t) => mesh.triangle(t)), start = points[v];
    const ring = mesh.fan(v).map((h) => points[mesh.head(h)]), { foot, radius } = bearingOf(this.element, start);
    const middle = ring.reduce((sum, p) => addScaled(sum, sub(p, start), 1 / ring.length), start);
    const before = this.foldOf(star), pokes = this.pokeCount(star);
    const atSameRadius = (p: Vec3): Vec3 => {
      const bearing = bearingOf(this.element, p);
      return addScaled(bearing.foot, bearing.direction, Math.min(radius, bearing.radius));
    };
    const some = ring.filter((_, i) => i % Math.ceil(ring.length / 8) === 0);
    const places = STEPS.flatMap((step) => step === 1 ? [middle] : [middle, ...some].map((p) => lerp(start, p, step)))
      .flatMap((p) => [p, atSameRadius(p)]).concat([lerp(start, foot, 0.02), lerp(start, foot, -0.02)]);
    const better = places.map((place) => {
      points[v] = place;
      return { place, fold: this.foldOf(star) };
    }).filter(({ fold }) => fold < 0.99 * before).sort((a, b) => a.fold - b.fold);
    for (const { place } of better) {
      points[v] = place;
      if (this.pokeCount(star) <= pokes) return true;
    }
    points[v] = start;
    return false;
  }

  /** The triangles that a flip of the edge made, if that lessened the fold. */
  private flip(h: number): number[] {
    const { mesh, isHidden } = this, old = mesh.wings(h).map((t) => mesh.triangle(t)), made = mesh.flipped(h);
    // A triangle or an edge with no hidden corner is the surface's own.
    if (!made || !old.every((triangle) => triangle.some((v) => isHidden[v]))) return [];
    if (!mesh.quad(h).slice(2).some((v) => isHidden[v])) return [];
    const isBetter = this.foldOf(made) < 0.99 * this.foldOf(old) && this.pokeCount(made) <= this.pokeCount(old);
    return isBetter ? mesh.replace(mesh.wings(h), made) : [];
  }

  unfold(): void {
    const { mesh } = this, moves = this.points.map(() => 0), waiting = new Set(Array(mesh.end).keys());
    for (const t of waiting) {
      waiting.delete(t);
      if (!mesh.holds(t) || this.movable(t).length === 0 || this.facing(...this.corners(mesh.triangle(t))) > 0) {
        continue;
      }
      let changed: number[] = [];
      for (let h = 3 * t; h < 3 * t + 3 && changed.length === 0; h++) changed = this.flip(h);
      for (const v of changed.length > 0 ? [] : this.movable(t)) {
        if (moves[v]++ < MOST_MOVES && this.relax(v)) changed.push(...this.star(v));
      }
      for (const other of changed) waiting.add(other);
    }
  }

  result(): Mesh {
    return { positions: Float64Array.from(this.points.flat()), triangles: Uint32Array.from(this.mesh.triangles()) };
  }
}

/** The primitive with its hidden vertices tucked under the posed `surface`. Vertices keep their numbers. */
export function tucked(element: Element, primitive: Mesh, isHidden: readonly boolean[], surface: Bvh): Mesh {
  const tucker = new Tucker(element, primitive, isHidden, surface);
  tucker.pullIn();
  tucker.unfold();
  return tucker.result();
}
