/**
 * Decides which primitives carry each triangle. Most triangles could be carried by five or more, which would store them
 * as often and add nothing to the union. So each goes to the element nearest in standard radii that sees it whole, and
 * is cut if none does. Each patch also takes a ring round its own, so that no slit opens between patches.
 */
import type { Checkpoint } from "../base/progress.ts";
import { edgeKey } from "../geometry/medial_mesh.ts";
import { halfedgesOf, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import { aspect, type Solid } from "../geometry/solid.ts";
import { areaNormal, lerp, unit, type Vec3 } from "../geometry/vector.ts";
import { CutTarget, FLAT_ASPECT } from "./cut_target.ts";
import type { Sight } from "./sight.ts";
import { Sights } from "./sights.ts";
import type { Crossings } from "./untangle.ts";

/** A triangle seen more obliquely than this cosine may be lost in grafting, so the search goes on for a better view. */
const SURE_FACING = 0.2;
/** Beyond the growth limit, only this many of the nearest elements are asked. */
const FAR_CANDIDATES = 16;
/** So are the closest in plain distance: a thin tip is many of its radii from the very triangles that it grew to see. */
const CLOSE_CANDIDATES = 4;
/** This many elements carry what lies behind a point of a void. */
const SEERS = 2;
/** A triangle longer than this share of the size is cut rather than carried from beyond the growth limit past a nearer element. */
const LONGEST_FAR = 0.05;
/** Cutting stops at sides of this share of the size, or of this share of their distance from the skeleton if less. */
const FINEST_OF_SIZE = 0.004, FINEST_OF_DISTANCE = 0.4;
/** Where the skeleton all but touches the surface that would never end, so they are at most this many times shorter. */
const FINER_NEAR_SKELETON = 8;
/** A triangle is probed at its middle, and this share of the way there from each corner, which its neighbours share. */
const PROBE_INSET = 0.1;
/** No free triangle fits on a side below this share of its distance, so a patch goes past it by up to so many rings. */
const TINY_SIDE = 1e-4, TINY_RINGS = 3;
/** Bent borders are cut at most this many times over. */
const STRAIGHTENINGS = 12;
/** Cutting may add this many triangles, and as many again as the target has. */
const MOST_PIECES = 60_000;

/** An element, and the least cosine at which it sees a triangle. */
interface View {
  element: number;
  cosine: number;
}

export class Shares {
  readonly target: CutTarget;
  /** Whether cutting stopped at its cap. */
  capped = false;
  private readonly index: Sights;
  private readonly sights: readonly Sight[];
  /** The triangles of each element, ring aside. Some may since have been cut or taken back. */
  private readonly own: number[][] = [];
  private readonly owners: (number | undefined)[] = [];
  /** Further triangles that each element is to carry if it sees them. */
  private readonly extra: Set<number>[] = [];
  private readonly patches: number[][] = [];
  /** The triangles that each element has failed to carry. */
  private readonly barred: Set<number>[] = [];
  /** What each element has been found to see of the triangles round its own. */
  private readonly inView: Map<number, boolean>[] = [];
  /** What each element has found of the sides on its border. */
  private readonly borderSides: Map<number, "sound" | "bent" | "hidden">[] = [];
  /** Triangles whose side on a border is too bent, with their distances. */
  private readonly bent: [number, number][] = [];
  /** The elements whose patches must be worked out again. */
  private readonly stale = new Set<number>();
  private waiting: number[] = [];
  /** Triangles from this number on are new. */
  private known = 0;
  private cuts = 0;

  /** `limit` is the growth limit, in standard radii. */
  constructor(private readonly solid: Solid, private readonly crossings: Crossings, private readonly limit: number) {
    this.index = new Sights(solid.size);
    this.sights = this.index.list;
    this.target = new CutTarget(solid.mesh, (origin) => this.crossings.has(origin));
  }

  addElement(sight: Sight): void {
    this.stale.add(this.index.add(sight));
    this.own.push([]);
    this.extra.push(new Set());
    this.barred.push(new Set());
    this.inView.push(new Map());
    this.borderSides.push(new Map());
  }

  isOwned(t: number): boolean {
    return this.owners[t] !== undefined;
  }

  /** Has some triangles that nothing carries shared out again, but not to an element that was given them before. */
  offerAgain(triangles: Iterable<number>): void {
    for (const t of triangles) {
      const owner = this.owners[t];
      if (owner !== undefined) this.barred[owner].add(t);
      this.owners[t] = undefined;
      this.waiting.push(t);
    }
  }

  /** The nearest elements that see a point of the solid, each with the point of the surface behind it. */
  seers(p: Vec3): [number, Vec3][] {
    const seers: [number, Vec3][] = [];
    for (const e of this.index.nearest(p, 2 * this.limit)) {
      const behind = this.sights[e].behind(p);
      if (behind) seers.push([e, behind]);
      if (seers.length === SEERS) break;
    }
    return seers;
  }

  /** Adds a triangle and those round it to an element's patch, as far as it sees them. All on the way to them is then in it. */
  alsoCarry(e: number, t: number): void {
    const { mesh } = this.target;
    if (!mesh.holds(t)) return;
    const around = mesh.triangle(t).flatMap((v) => mesh.fan(v).map((h) => h / 3 | 0));
    for (const other of around) {
      if (!this.extra[e].has(other)) this.stale.add(e);
      this.extra[e].add(other);
    }
  }

  /** Such a triangle is never carried. That keeps the union apart where the surface's own topology has it apart. */
  private crossesItself(t: number, corners: [Vec3, Vec3, Vec3]): boolean {
    const partners = this.crossings.get(this.target.origins[t]);
    return partners?.some((other) => trianglesCross(...corners, ...triangleCorners(this.solid.mesh, other))) ?? false;
  }

  private longestLength(t: number): number {
    return this.target.length(this.target.longestSide(t));
  }

  /** A long triangle beyond the growth limit is refused if another element is less than half as far from a corner. */
  private mayCarry(e: number, t: number, corners: [Vec3, Vec3, Vec3]): boolean {
    if (this.barred[e].has(t)) return false;
    const isLong = this.longestLength(t) > LONGEST_FAR * this.solid.size;
    return !isLong || corners.every((p) => {
      const stretch = this.sights[e].stretch(p);
      return stretch <= this.limit || this.index.nearest(p, stretch / 2, 1).length === 0;
    });
  }

  /** Of some elements, nearest first, the first with a sure view, or else the one with the best. */
  private bestOf(candidates: readonly number[], t: number, corners: [Vec3, Vec3, Vec3], best?: View): View | undefined {
    for (const element of candidates) {
      const cosine = this.mayCarry(element, t, corners) ? this.sights[element].view(corners) : 0;
      if (cosine > (best?.cosine ?? 0)) best = { element, cosine };
      if (cosine > SURE_FACING) break;
    }
    return best;
  }

  /** Gives a triangle to an element, or cuts it, or leaves it to none. */
  private place(t: number): void {
    const { target, sights } = this;
    const corners = target.corners(t), [a, b, c] = corners;
    const middle = lerp(a, lerp(b, c, 1 / 2), 2 / 3);
    const crosses = this.crossesItself(t, corners);
    // The nearest element nearly always has a sure view.
    let view = crosses ? undefined : this.bestOf(this.index.nearest(middle, this.limit, 1), t, corners);
    const near = view && view.cosine > SURE_FACING ? [] : this.index.nearest(middle, this.limit);
    if (near.length > 1 && !crosses) view = this.bestOf(near.slice(1), t, corners, view);
    if (!view) {
      const beyond = this.index.nearest(middle, Infinity, near.length + FAR_CANDIDATES);
      const far = [...new Set([...beyond, ...this.index.closest(middle, CLOSE_CANDIDATES)])].slice(near.length);
      const candidates = [...near, ...far];
      const normal = unit(areaNormal(a, b, c));
      const nearest = candidates.reduce((e, f) => sights[e].distance(middle) <= sights[f].distance(middle) ? e : f);
      view = crosses ? undefined : this.bestOf(far, t, corners);
      // A glancing view from afar covers only a sliver of the solid under a triangle, so pieces seen well are better.
      const isWorthCutting = (): boolean => {
        if (view) return view.cosine <= SURE_FACING && view.element !== nearest && sights[nearest].sees(middle, normal);
        const places = [middle, ...corners.map((p) => lerp(p, middle, PROBE_INSET))];
        const isLarge = this.longestLength(t) > LONGEST_FAR * this.solid.size / 2;
        return isLarge || candidates.some((e) => places.some((p) => sights[e].sees(p, normal)));
      };
      if (this.canCut(t, sights[nearest].distance(middle)) && isWorthCutting()) return this.cut(t);
    }
    if (!view) return;
    this.owners[t] = view.element;
    this.own[view.element].push(t);
    this.stale.add(view.element);
  }

  /** `away` is the triangle's distance from the skeleton. */
  private canCut(t: number, away: number): boolean {
    const { target, solid } = this;
    const usual = FINEST_OF_SIZE * solid.size;
    const finest = Math.max(usual / FINER_NEAR_SKELETON, Math.min(usual, FINEST_OF_DISTANCE * away));
    if (this.longestLength(t) < finest) return false;
    if (aspect(...target.corners(t)) < FLAT_ASPECT) return false;
    this.capped ||= 2 * this.cuts > MOST_PIECES + solid.mesh.triangles.length / 3;
    return !this.capped;
  }

  private cut(t: number): void {
    this.target.halve(this.target.longestSide(t));
    this.cuts++;
  }

  /** An element's own triangles with the ring round them, less those whose side on the border it cannot see. */
  private patchOf(e: number): number[] {
    const { target } = this, { mesh } = target;
    const sight = this.sights[e], inView = this.inView[e];
    this.own[e] = this.own[e].filter((t) => mesh.holds(t) && this.owners[t] === e);
    const patch = new Set(this.own[e]);
    const onBorder = (h: number): boolean => !patch.has(mesh.twins[h] / 3 | 0);
    const widen = (t: number): void => {
      if (patch.has(t) || this.barred[e].has(t)) return;
      if (!inView.has(t)) {
        const corners = target.corners(t);
        inView.set(t, this.mayCarry(e, t, corners) && sight.view(corners) > 0 && !this.crossesItself(t, corners));
      }
      if (inView.get(t)) patch.add(t);
    };
    const widenAt = (sides: number[]): void => {
      for (const v of new Set(sides.flatMap((h) => [mesh.corners[h], mesh.head(h)]))) {
        for (const h of mesh.fan(v)) widen(h / 3 | 0);
      }
    };
    const border = (): number[] => {
      const sides: number[] = [];
      for (const t of patch) for (let h = 3 * t; h < 3 * t + 3; h++) if (onBorder(h)) sides.push(h);
      return sides;
    };
    widenAt(border());
    for (const t of this.extra[e]) if (mesh.holds(t)) widen(t);
    const isTiny = (h: number): boolean => target.length(h) < TINY_SIDE * sight.distance(target.point(mesh.corners[h]));
    let sides = border();
    for (let ring = 0; ring < TINY_RINGS; ring++) {
      const tiny = sides.filter(isTiny);
      if (tiny.length === 0) break;
      widenAt(tiny);
      sides = border();
    }
    this.erode(e, patch, sides);
    return [...patch];
  }

  /** Takes from a patch the triangles whose side on the border is hidden, and notes those whose side is bent. */
  private erode(e: number, patch: Set<number>, border: readonly number[]): void {
    const { target } = this, { mesh } = target;
    const sight = this.sights[e], verdicts = this.borderSides[e];
    const waiting = [...border];
    for (const h of waiting) {
      const t = h / 3 | 0;
      if (!patch.has(t)) continue;
      const u = mesh.corners[h], v = mesh.head(h), key = edgeKey(u, v);
      if (!verdicts.has(key)) {
        const a = target.point(u), b = target.point(v);
        verdicts.set(key, !sight.seesSide(a, b) ? "hidden" : sight.bends(a, b) ? "bent" : "sound");
      }
      if (verdicts.get(key) === "bent") this.bent.push([t, sight.distance(target.point(u))]);
      if (verdicts.get(key) !== "hidden") continue;
      patch.delete(t);
      waiting.push(...halfedgesOf(t).map((g) => mesh.twins[g]));
      if (this.owners[t] === e) this.offerAgain([t]);
    }
  }

  /** Shares out all that waits. Returns the elements whose patches have changed, with those patches. */
  async settle(checkpoint: Checkpoint): Promise<Map<number, number[]>> {
    const { mesh } = this.target;
    const changed = new Map<number, number[]>();
    // Each round bars a triangle from an element or cuts one, and there are only so many of both.
    for (let round = 0;; round++) {
      const again = this.waiting;
      this.waiting = [];
      for (let k = 0; k < again.length || this.known < mesh.end; k++) {
        if (k % 2048 === 0) await checkpoint(this.known / mesh.end);
        const t = k < again.length ? again[k] : this.known++;
        if (mesh.holds(t) && this.owners[t] === undefined) this.place(t);
      }
      this.patches.forEach((patch, e) => {
        if (patch.some((t) => !mesh.holds(t))) this.stale.add(e);
      });
      for (const e of this.stale) {
        await checkpoint(1);
        const before = this.patches[e], patch = this.patchOf(e);
        this.patches[e] = patch;
        if (patch.length !== before?.length || patch.some((t, k) => t !== before[k])) changed.set(e, patch);
      }
      this.stale.clear();
      for (const [t, away] of this.bent.splice(0)) {
        if (round < STRAIGHTENINGS && mesh.holds(t) && this.canCut(t, away)) this.cut(t);
      }
      if (this.waiting.length === 0 && this.known === mesh.end) break;
    }
    return changed;
  }
}
