/**
 * Works on the free part of a primitive until every triangle faces away from the element and none leaves the target.
 * Folds are undone by flips and moves, and crossings by pulling vertices in. Where neither helps, a vertex of the
 * target is released, with the triangles round it.
 */
import { halfedgesOf, previousHalfedge, type Triple } from "../geometry/mesh.ts";
import { crossesTarget } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { centroid, lerp, type Vec3 } from "../geometry/vector.ts";
import { bearingOf, type Element } from "../primitives/element.ts";
import { FreeSurface, LEAST_FREE_FACING, type Refined } from "./free_surface.ts";
import type { PinnedMesh } from "./remesh.ts";

/** Each pull on a vertex is longer than the last, up to the longest, as shares of its radius. */
const FIRST_PULL = 0.04, PULL_GROWTH = 1.5, LONGEST_PULL = 0.2;
/** A free vertex is not pulled below this share of a pinned neighbour's radius. Their triangle is narrowed instead… */
const STEEPEST_DROP = 0.6;
/** …this many times, and then the pinned vertex is released. */
const NARROWINGS = 12;
/** A pinned vertex is released after this many folds beside it. */
const PATIENCE = 24;
/** Folds come from radii that differ much along one edge, so one is split at every so many folds beside a vertex. */
const FOLDS_PER_SPLIT = 4;
/** Of a crossing triangle, the free corners above this share of the highest are pulled. The rest are likely inside. */
const NEARLY_HIGHEST = 0.85;
/** A vertex on a fold is moved by these shares of the way to the middle of its neighbours. */
const RELAX_STEPS = [0.5, 0.2];
/** The work is given up after this many edits for each waiting triangle, and for some more that edits bring in. */
const STEPS_PER_TRIANGLE = 40, SPARE_TRIANGLES = 100;

class Untangler extends FreeSurface {
  /** For each vertex, how often it was pulled in, lay on a fold, and had a triangle narrowed under it. */
  private readonly pulls: number[];
  private readonly folds: number[];
  private readonly narrowings: number[];
  private readonly waiting = new Set<number>();
  private lastWorst = 0;

  constructor(target: Solid, element: Element, given: PinnedMesh, private readonly containment: boolean) {
    super(target, element, given);
    const { points } = this;
    this.pulls = points.map(() => 0);
    this.folds = points.map(() => 0);
    this.narrowings = points.map(() => 0);
  }

  /** The least facing of some triangles. It stops at `enough`, so it starts at the last call's worst. */
  private worstFacing(triangles: readonly Triple[], enough: number = -Infinity): number {
    const { points, lastWorst } = this;
    let worst = 1;
    for (let k = 0; k < triangles.length && worst > enough; k++) {
      const at = (lastWorst + k) % triangles.length, triangle = triangles[at];
      const facing = this.facing(points[triangle[0]], points[triangle[1]], points[triangle[2]], enough);
      if (facing < worst) this.lastWorst = at;
      worst = Math.min(worst, facing);
    }
    return worst;
  }

  private recheck(triangles: readonly number[]): void {
    for (const t of triangles) this.waiting.add(t);
  }

  private move(v: number, p: Vec3): void {
    this.points[v] = p;
    this.recheck(this.star(v));
  }

  private pull(v: number): void {
    const share = Math.min(FIRST_PULL * PULL_GROWTH ** this.pulls[v], LONGEST_PULL);
    const { foot } = bearingOf(this.element, this.points[v]);
    this.pulls[v]++;
    this.move(v, lerp(this.points[v], foot, share));
  }

  /** Frees a pinned vertex, and those of its neighbours that are then in no carried triangle. */
  private release(v: number): void {
    this.pinned[v] = false;
    this.folds[v] = 0;
    this.move(v, this.heldInside(this.points[v]));
    for (const h of this.mesh.fan(v)) {
      const u = this.mesh.head(h);
      this.recheck([this.mesh.twins[previousHalfedge(h)] / 3 | 0]);
      if (this.pinned[u] && !this.star(u).some((t) => this.isCarried(t))) this.release(u);
    }
  }

  protected override addVertex(p: Vec3): number {
    const v = super.addVertex(p);
    this.pulls[v] = 0;
    this.folds[v] = 0;
    return v;
  }

  private split(h: number): void {
    const v = this.addVertex(this.heldInside(this.middle(h)));
    this.recheck(this.mesh.splitEdge(h, v));
  }

  /** Swaps triangles for others if that lessens the worst fold. */
  private swap(old: readonly number[], made: readonly Triple[] | undefined): boolean {
    const { mesh } = this;
    if (!made || this.makesChord(made)) return false;
    const before = this.worstFacing(old.map((t) => mesh.triangle(t)));
    if (this.worstFacing(made, before) <= before) return false;
    this.recheck(mesh.replace(old, made));
    return true;
  }

  /** Smooths a free vertex, as far as that lessens its worst fold. Tells whether none is left. */
  private relax(v: number): boolean {
    const { mesh, points } = this;
    const start = points[v];
    const star = this.star(v).map((t) => mesh.triangle(t));
    const middle = centroid(mesh.fan(v).map((h) => points[mesh.head(h)]));
    // A vertex that had to be pulled in does not go out again, or the two edits could undo each other for ever.
    const longest = this.pulls[v] > 0 ? this.radius(v) : Infinity;
    let best = start, bestFacing = this.worstFacing(star);
    for (const step of RELAX_STEPS) {
      points[v] = lerp(best, middle, step);
      if (this.worstFacing(star, bestFacing) <= bestFacing) continue;
      points[v] = this.heldInside(points[v], Math.min(this.radius(v), longest));
      const facing = this.worstFacing(star, bestFacing);
      if (facing > bestFacing) [best, bestFacing] = [points[v], facing];
    }
    points[v] = start;
    if (best !== start) this.move(v, best);
    return bestFacing > LEAST_FREE_FACING;
  }

  /** Collapses the shortest side that allows it, even if a fold worsens. Nothing else removes a knot of tiny folds. */
  private dissolve(sides: number[]): boolean {
    const { mesh } = this;
    sides.sort((g, h) => this.length(g) - this.length(h));
    for (const h of sides.flatMap((side) => [side, mesh.twins[side]])) {
      const made = mesh.collapsed(h);
      if (!made) continue;
      this.recheck(mesh.replace(this.star(mesh.corners[h]), made));
      return true;
    }
    return false;
  }

  /** Tries the edits for a triangle that does not face away, the mildest first. */
  private unfold(t: number): void {
    const { mesh, pinned, folds } = this;
    const corners = mesh.triangle(t), sides = halfedgesOf(t);
    const free = corners.filter((v) => !pinned[v]);
    const loose = sides.filter((h) => this.isLoose(h));
    const flip = (h: number): boolean => this.swap(mesh.wings(h), mesh.flipped(h));
    const collapse = (v: number): boolean => mesh.fan(v).some((h) => this.swap(this.star(v), mesh.collapsed(h)));
    for (const v of corners) folds[v]++;
    const spent = corners.find((v) => pinned[v] && folds[v] > PATIENCE);
    if (spent !== undefined) return this.release(spent);
    if (loose.some(flip)) return;
    if (free.some((v) => this.relax(v))) return;
    this.waiting.add(t);
    if (free.some(collapse)) return;
    const isKnot = free.length === 3 && free.every((v) => folds[v] > PATIENCE / 2);
    if (isKnot && this.dissolve(sides)) return;
    if (free.some((v) => folds[v] % FOLDS_PER_SPLIT === 0)) this.split(this.longestLoose(t));
  }

  /** Draws in a triangle that crosses the target. */
  private contain(t: number): void {
    const { mesh, pinned } = this;
    const corners = mesh.triangle(t);
    const heights = corners.map((v) => this.radius(v) * (pinned[v] ? STEEPEST_DROP : 1));
    const top = Math.max(...heights);
    const pulled = corners.filter((v, k) => !pinned[v] && heights[k] >= NEARLY_HIGHEST * top);
    for (const v of pulled) this.pull(v);
    if (pulled.length > 0) return;
    const highest = corners[heights.indexOf(top)];
    if (this.narrowings[highest]++ < NARROWINGS) this.split(this.longestLoose(t));
    else this.release(highest);
  }

  /** An edge between target vertices that is not the target's own may run outside without crossing anything. */
  private chordOf(t: number): number | undefined {
    const { mesh, pinned } = this;
    return halfedgesOf(t).find((h) => pinned[mesh.corners[h]] && pinned[mesh.head(h)] && this.isLoose(h));
  }

  private visit(t: number): void {
    const { mesh, pinned, points } = this;
    const u = mesh.corners[3 * t], v = mesh.corners[3 * t + 1], w = mesh.corners[3 * t + 2];
    const a = points[u], b = points[v], c = points[w];
    const chord = +pinned[u] + +pinned[v] + +pinned[w] > 1 ? this.chordOf(t) : undefined;
    if (chord !== undefined) this.split(chord);
    else if (pinned[u] && pinned[v] && pinned[w]) this.fill(t);
    else if (this.facing(a, b, c) <= LEAST_FREE_FACING) this.unfold(t);
    else if (this.containment && crossesTarget(this.target.bvh, a, b, c)) this.contain(t);
  }

  /** Gives a free vertex to a hole of one triangle. */
  private fill(t: number): void {
    const centre = lerp(this.middle(3 * t), this.points[this.mesh.apex(3 * t)], 1 / 3);
    const v = this.addVertex(this.heldInside(centre));
    this.recheck(this.mesh.splitTriangle(t, v));
  }

  run(): Refined | undefined {
    const { mesh, points, pinned, given } = this;
    for (let t = given.carried.length; t < mesh.end; t++) this.waiting.add(t);
    for (const v of new Set(mesh.corners.slice(3 * given.carried.length))) {
      if (!pinned[v]) points[v] = this.heldInside(points[v]);
    }
    let steps = STEPS_PER_TRIANGLE * (this.waiting.size + SPARE_TRIANGLES);
    for (const t of this.waiting) {
      if (steps-- === 0) return undefined;
      this.waiting.delete(t);
      if (mesh.holds(t) && !this.isCarried(t)) this.visit(t);
      if (this.waiting.size === 0) this.uncover();
    }
    return this.result();
  }

  /** Where the surface encloses a cavity, adds a vertex just in front of that. Containment then pulls in the rest. */
  private uncover(): void {
    for (const p of this.containment ? this.target.cavities : []) {
      const t = this.triangleBeyond(p);
      if (t === undefined) continue;
      const v = this.addVertex(this.heldInside(p));
      this.pulls[v] = 1;
      this.recheck(this.mesh.splitTriangle(t, v));
    }
  }
}

/** Nothing if the work does not end in a bounded number of steps. */
export function untangle(
  target: Solid,
  element: Element,
  given: PinnedMesh,
  containment: boolean = true,
): Refined | undefined {
  return new Untangler(target, element, given, containment).run();
}
