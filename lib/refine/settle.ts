/**
 * Works on the free part of a graft until every triangle faces away from the element and none leaves the target.
 * Folds are undone by flips and moves, and crossings by pulling vertices in. Where neither helps, a vertex of the
 * target is let go, with the triangles round it.
 */
import { rayCaster } from "../geometry/ray_caster.ts";
import { crossedTriangle } from "../geometry/crossings.ts";
import { HalfedgeMesh, type Triple } from "../geometry/halfedge_mesh.ts";
import { compactMesh, type Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, distance, lerp, sub, type Vec3 } from "../geometry/vector.ts";
import { bearingOf, type Element } from "../primitives/element.ts";
import type { Facing } from "./facing.ts";
import type { Graft } from "./graft.ts";
import { blockedVent, type Vent } from "./voids.ts";

/** Free vertices stay this share of their radius off the target, so that no surfaces nearly coincide in the union. */
const INSET = 0.01;
/** A free triangle faces away with at least this cosine, far above rounding error. */
const LEAST_FACING = 1e-3;
/** Each pull on a vertex is longer than the last, up to the longest, as shares of its radius. */
const FIRST_PULL = 0.015, PULL_GROWTH = 1.5, LONGEST_PULL = 0.2;
/** A pinned vertex is let go rather than pull a free neighbour below this share of its radius. */
const STEEPEST_DROP = 0.6;
/** A pinned vertex is let go after this many folds beside it. */
const PATIENCE = 24;
/** A triangle over a vent is split down to this share of the size before it is pulled, so that the pit stays small. */
const VENT_WIDTH = 0.003;
const STEPS_PER_TRIANGLE = 60;

class Settler {
  private readonly mesh: HalfedgeMesh;
  private readonly points: Vec3[];
  private readonly pinned: boolean[];
  private readonly pulls: number[];
  private readonly folds: number[];
  private readonly waiting = new Set<number>();

  constructor(
    private readonly target: Solid,
    private readonly element: Element,
    private readonly facing: Facing,
    private readonly graft: Graft,
    private readonly vents: readonly Vent[],
    private readonly containment: boolean,
  ) {
    this.mesh = new HalfedgeMesh(graft.triangles, graft.points.length);
    this.pinned = graft.pinned;
    this.points = graft.points.map((p, v) => this.pinned[v] ? p : this.heldInside(p));
    this.pulls = this.points.map(() => 0);
    this.folds = this.points.map(() => 0);
    for (let t = vents.length > 0 ? 0 : graft.carried.length; t < this.mesh.end; t++) this.waiting.add(t);
  }

  private isCarried(t: number): boolean {
    return t < this.graft.carried.length && this.mesh.holds(t) && this.mesh.triangle(t).every((v) => this.pinned[v]);
  }

  private isLoose(h: number): boolean {
    return !this.mesh.wings(h).some((t) => this.isCarried(t));
  }

  private radius(v: number): number {
    return bearingOf(this.element, this.points[v]).radius;
  }

  private length(h: number): number {
    return distance(this.points[this.mesh.corners[h]], this.points[this.mesh.head(h)]);
  }

  /** The point, or the farthest one allowed in its direction. */
  private heldInside(p: Vec3, longest: number = Infinity): Vec3 {
    const { foot, direction, radius } = bearingOf(this.element, p);
    const free = rayCaster(this.target.bvh)(...foot, ...direction, Math.min(radius, longest) / (1 - INSET));
    return addScaled(foot, direction, free * (1 - INSET));
  }

  private worstFacing(triangles: readonly Triple[]): number {
    const { points } = this;
    return triangles.reduce((worst, [a, b, c]) => Math.min(worst, this.facing(points[a], points[b], points[c])), 1);
  }

  private star(v: number): number[] {
    return this.mesh.fan(v).map((h) => h / 3 | 0);
  }

  private recheck(triangles: readonly number[]): void {
    for (const t of triangles) this.waiting.add(t);
  }

  private move(v: number, p: Vec3): void {
    this.points[v] = p;
    this.recheck(this.star(v));
  }

  private pull(v: number): void {
    const share = Math.min(FIRST_PULL * PULL_GROWTH ** this.pulls[v]++, LONGEST_PULL);
    this.move(v, lerp(this.points[v], bearingOf(this.element, this.points[v]).foot, share));
  }

  /** Lets go of a target vertex, and of neighbours that then hold no carried triangle. */
  private release(v: number): void {
    this.pinned[v] = false;
    this.folds[v] = 0;
    this.move(v, this.heldInside(this.points[v]));
    for (const h of this.mesh.fan(v)) {
      const u = this.mesh.head(h);
      this.recheck([this.mesh.twins[h % 3 === 2 ? h - 2 : h + 1] / 3 | 0]);
      if (this.pinned[u] && !this.star(u).some((t) => this.isCarried(t))) this.release(u);
    }
  }

  private split(h: number): void {
    const { mesh, points } = this;
    const v = points.push(this.heldInside(lerp(points[mesh.corners[h]], points[mesh.head(h)], 0.5))) - 1;
    this.pinned[v] = false;
    this.pulls[v] = this.folds[v] = 0;
    this.recheck(mesh.splitEdge(h, v));
  }

  /** Swaps triangles for others if that lessens the worst fold and joins no two pinned vertices anew. */
  private swap(old: readonly number[], made: readonly Triple[] | undefined): boolean {
    const { mesh, pinned } = this;
    const isChord = (a: number, b: number): boolean => pinned[a] && pinned[b] && mesh.between(a, b) < 0;
    if (!made || made.some(([a, b, c]) => isChord(a, b) || isChord(b, c) || isChord(c, a))) return false;
    if (this.worstFacing(made) <= this.worstFacing(old.map((t) => mesh.triangle(t)))) return false;
    this.recheck(mesh.replace(old, made));
    return true;
  }

  /** Pattern search for the place where a free vertex's worst fold is least. Tells whether none is left. */
  private relax(v: number): boolean {
    const { mesh, points } = this, star = this.star(v).map((t) => mesh.triangle(t)), start = points[v];
    const ring = mesh.fan(v).map((h) => points[mesh.head(h)]);
    // A vertex that had to be pulled in does not go out again, or the two mends could undo each other for ever.
    const longest = this.pulls[v] > 0 ? this.radius(v) : Infinity;
    let best = start, least = this.worstFacing(star);
    for (const step of [0.5, 0.25, 0.25, 0.1, 0.1, 0.03]) {
      const from = best, middle = ring.reduce((sum, p) => addScaled(sum, sub(p, from), 1 / ring.length), from);
      const some = ring.filter((_, i) => i % Math.ceil(ring.length / 8) === 0);
      for (const toward of [middle, ...some]) {
        points[v] = lerp(from, toward, step);
        if (this.worstFacing(star) <= least) continue;
        points[v] = this.heldInside(points[v], longest);
        const worst = this.worstFacing(star);
        if (worst > least) [best, least] = [points[v], worst];
      }
      if (least > 10 * LEAST_FACING) break;
    }
    points[v] = start;
    if (best !== start) this.move(v, best);
    return least > LEAST_FACING;
  }

  private unfold(t: number): void {
    const { mesh, pinned, folds } = this, corners = mesh.triangle(t), sides = [3 * t, 3 * t + 1, 3 * t + 2];
    const free = corners.filter((v) => !pinned[v]), loose = sides.filter((h) => this.isLoose(h));
    for (const v of corners) folds[v]++;
    const spent = corners.find((v) => pinned[v] && folds[v] > PATIENCE);
    if (spent !== undefined) return this.release(spent);
    if (loose.some((h) => this.swap(mesh.wings(h), mesh.flipped(h))) || free.some((v) => this.relax(v))) return;
    this.waiting.add(t);
    if (free.some((v) => mesh.fan(v).some((h) => this.swap(this.star(v), mesh.collapsed(h))))) return;
    // Folds come from radii that differ much along one edge.
    if (free.some((v) => folds[v] % 4 === 0)) {
      this.split(loose.reduce((g, h) => this.length(g) >= this.length(h) ? g : h));
    }
  }

  private contain(t: number): void {
    const corners = this.mesh.triangle(t), { pinned } = this;
    const heights = corners.map((v) => this.radius(v) * (pinned[v] ? STEEPEST_DROP : 1)), top = Math.max(...heights);
    corners.forEach((v, k) => {
      if (!pinned[v] && heights[k] >= 0.85 * top) this.pull(v);
      else if (pinned[v] && heights[k] === top) this.release(v);
    });
  }

  /** Takes one step to get a triangle out of a vent's way. Tells whether it was in it. */
  private clearVent(t: number): boolean {
    if (this.vents.length === 0) return false;
    const { mesh, points, pinned } = this, corners = mesh.triangle(t);
    const vent = blockedVent(this.vents, points[corners[0]], points[corners[1]], points[corners[2]]);
    if (!vent) return false;
    const [nearest] = corners.sort((u, v) => distance(points[u], vent[1]) - distance(points[v], vent[1]));
    const [longest] = [3 * t, 3 * t + 1, 3 * t + 2].sort((g, h) => this.length(h) - this.length(g));
    if (this.isLoose(longest) && this.length(longest) > Math.max(VENT_WIDTH * this.target.size, distance(...vent))) {
      this.split(longest);
    } else if (pinned[nearest]) this.release(nearest);
    else this.contain(t);
    return true;
  }

  private mend(t: number): void {
    const { mesh, pinned } = this, [a, b, c] = mesh.triangle(t).map((v) => this.points[v]);
    // An edge between target vertices that is not the target's own may run outside without crossing anything.
    const chord = [3 * t, 3 * t + 1, 3 * t + 2].find((h) =>
      pinned[mesh.corners[h]] && pinned[mesh.head(h)] && this.isLoose(h)
    );
    const held = mesh.triangle(t).every((v) => pinned[v]);
    if (chord !== undefined) this.split(chord);
    else if (held) this.release(mesh.corners[3 * t]);
    else if (this.facing(a, b, c) <= LEAST_FACING) this.unfold(t);
    else if (this.containment && crossedTriangle(this.target.bvh, a, b, c) >= 0) this.contain(t);
  }

  run(): Settled | undefined {
    let steps = STEPS_PER_TRIANGLE * (this.waiting.size + 100);
    for (const t of this.waiting) {
      if (steps-- === 0) return undefined;
      this.waiting.delete(t);
      if (this.mesh.holds(t) && !this.clearVent(t) && !this.isCarried(t)) this.mend(t);
    }
    return {
      mesh: compactMesh(this.points.flat(), this.mesh.triangles()),
      carried: Uint32Array.from(this.graft.carried.filter((_, t) => this.isCarried(t))),
    };
  }
}

export interface Settled {
  mesh: Mesh;
  /** The target triangles that the mesh still carries. They are its first. */
  carried: Uint32Array;
}

/** Nothing if the work does not end in a bounded number of steps. */
export function settle(
  target: Solid,
  element: Element,
  facing: Facing,
  graft: Graft,
  vents: readonly Vent[] = [],
  containment: boolean = true,
): Settled | undefined {
  return new Settler(target, element, facing, graft, vents, containment).run();
}
