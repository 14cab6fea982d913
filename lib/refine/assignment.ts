/**
 * Decides which primitives carry each triangle. Most triangles could be carried by five or more, which would store them
 * as often and add nothing to the union. So each goes to the nearest element that sees it whole, and is cut if none
 * does. Each patch also takes a ring round its own triangles, so that no slit opens between patches.
 */
import type { Checkpoint } from "../base/progress.ts";
import { edgeKey } from "../geometry/medial_mesh.ts";
import { type Corners, halfedgesOf, triangleCorners } from "../geometry/mesh.ts";
import { trianglesCross } from "../geometry/predicates.ts";
import { aspect, type Solid } from "../geometry/solid.ts";
import { areaNormal, lerp, unit } from "../geometry/vector.ts";
import { CutTarget, FLAT_ASPECT } from "./cut_target.ts";
import { NearestElements } from "./nearest_elements.ts";
import type { Crossings } from "./self_crossings.ts";
import type { Visibility } from "./visibility.ts";

/** A triangle seen more obliquely than this cosine may be lost in remeshing, so the search goes on for a better view. */
const SURE_FACING = 0.2;
/** Only this many of the nearest elements are asked at first, and more for a triangle that is offered again. */
const CANDIDATES = 32, LATER_CANDIDATES = 256;
/** A triangle longer than this share of the size is cut, and not carried from afar past a nearer element. */
const LONG = 0.05;
/** Cutting stops at sides of this share of the size, or a quarter of that in thin parts. */
const FINEST = 0.004;
/** A void or tunnel must be closed however small it is, so there cutting goes on down to this share. */
const FINEST_AT_TUNNEL = 1e-5;
/** Cutting may add this many triangles, and as many again as the target has. */
const MOST_PIECES = 300_000;

/** What one element carries, and what it has found out on the way. */
interface Patch {
  /** The triangles assigned to it. Some may since have been cut or taken back. */
  own: number[];
  triangles: number[];
  /** Whether it may carry each of the triangles round its own. One that it has failed to carry is not tried again. */
  admits: Map<number, boolean>;
  borderSides: Map<number, "sound" | "bent" | "hidden">;
}

export class Assignment {
  readonly target: CutTarget;
  /** Whether cutting stopped at its cap. */
  isCapped = false;
  nearest: NearestElements;
  private patches = new Map<Visibility, Patch>();
  private readonly owners: (Visibility | undefined)[] = [];
  /** For each vertex an element that sees it. That spares five rays in six. */
  private readonly lastToSee: Visibility[];
  /** The elements whose patches are out of date. */
  private readonly stale = new Set<Visibility>();
  private waiting: number[] = [];
  /** Triangles from this number on are new. */
  private known = 0;
  private cuts = 0;

  /** `limit` is the growth limit, in standard radii. */
  constructor(private readonly solid: Solid, private readonly crossings: Crossings, private readonly limit: number) {
    this.nearest = new NearestElements([], solid.size);
    this.lastToSee = Array(solid.mesh.positions.length / 3);
    this.target = new CutTarget(solid.mesh, (origin) => crossings.has(origin));
  }

  /** Elements that stay keep their triangles. The others' are assigned again. */
  setElements(elements: readonly Visibility[]): void {
    const newPatch = (): Patch => ({ own: [], triangles: [], admits: new Map(), borderSides: new Map() });
    this.patches = new Map(elements.map((element) => [element, this.patches.get(element) ?? newPatch()]));
    this.nearest = new NearestElements(elements, this.solid.size);
    for (let t = 0; t < this.known; t++) {
      if (!this.owners[t] || this.patches.has(this.owners[t]!)) continue;
      this.owners[t] = undefined;
      this.waiting.push(t);
    }
  }

  /** Has a triangle assigned again, but not to an element that has failed to carry it. */
  takeBack(t: number): void {
    const owner = this.owners[t];
    if (owner) this.patches.get(owner)!.admits.set(t, false);
    this.owners[t] = undefined;
    this.waiting.push(t);
  }

  /** Gives a triangle that the union lacks another chance: with another element, or in halves if it has none. */
  retry(t: number): void {
    if (!this.target.mesh.holds(t)) return;
    const isCut = !this.owners[t] && !this.crossesItself(t, this.target.corners(t));
    if (isCut && this.canCut(t, FINEST_AT_TUNNEL * this.solid.size)) this.cut(t);
    else this.takeBack(t);
  }

  /** Such a triangle is never carried. That keeps the union apart where the surface's own topology has it apart. */
  private crossesItself(t: number, corners: Corners): boolean {
    const partners = this.crossings.get(this.target.origins[t]);
    return partners?.some((other) => trianglesCross(...corners, ...triangleCorners(this.solid.mesh, other))) ?? false;
  }

  private lengthOf(t: number): number {
    return this.target.length(this.target.longestSide(t));
  }

  /** The least cosine at which an element sees a triangle, or 0 if it may not carry it. */
  private view(element: Visibility, t: number, corners: Corners): number {
    if (this.patches.get(element)!.admits.get(t) === false || this.crossesItself(t, corners)) return 0;
    const cosine = element.view(corners, (p, k) => {
      const v = this.target.mesh.corners[3 * t + k];
      if (this.lastToSee[v] !== element && element.meets(p)) this.lastToSee[v] = element;
      return this.lastToSee[v] === element;
    });
    const isAfar = cosine > 0 && this.lengthOf(t) > LONG * this.solid.size &&
      corners.some((p) => element.stretch(p) > Math.max(this.limit, 2 * this.nearest.to(p, 1)[0].stretch(p)));
    return isAfar ? 0 : cosine;
  }

  /** Gives a triangle to one of the `most` nearest elements, or cuts it, or leaves it to none. */
  private assign(t: number, most: number): void {
    const corners = this.target.corners(t), [a, b, c] = corners;
    const middle = lerp(a, lerp(b, c, 1 / 2), 2 / 3);
    const [nearest] = this.nearest.to(middle, 1);
    let owner = nearest, cosine = this.view(nearest, t, corners);
    // The nearest element nearly always has a sure view.
    const candidates = cosine > SURE_FACING ? [] : this.nearest.to(middle, most);
    const isFar = (element: Visibility): boolean => element !== nearest && element.stretch(middle) > this.limit;
    for (const element of candidates.slice(1)) {
      if (cosine > SURE_FACING || (cosine > 0 && isFar(element) && !isFar(owner))) continue;
      const other = this.view(element, t, corners);
      if (other > cosine) [owner, cosine] = [element, other];
    }
    const isWorthCutting = (): boolean => {
      const normal = unit(areaNormal(a, b, c));
      // A glancing view from afar covers only a sliver of the solid under a triangle, so pieces seen well are better.
      if (cosine > 0) return isFar(owner) && nearest.sees(middle, normal);
      if (this.lengthOf(t) > LONG * this.solid.size / 2) return true;
      const probes = [middle, ...corners.map((p) => lerp(p, middle, 0.1))];
      return candidates.some((element) => probes.some((p) => element.sees(p, normal)));
    };
    // A missing sliver leaves a pit about as deep as it is wide, so it may stay up to four times as long.
    const finest = (): number => this.finestFor(nearest, t) / Math.max(1 / 4, Math.min(1, 2 * aspect(a, b, c)));
    if (cosine <= SURE_FACING && this.canCut(t, finest()) && isWorthCutting()) return this.cut(t);
    if (cosine === 0) return;
    this.owners[t] = owner;
    this.patches.get(owner)!.own.push(t);
    this.stale.add(owner);
  }

  private finestFor(element: Visibility, t: number): number {
    const usual = FINEST * this.solid.size, away = element.distance(this.target.corners(t)[0]);
    return Math.max(usual / 4, Math.min(usual, 0.4 * away));
  }

  private canCut(t: number, finest: number): boolean {
    const { target, solid } = this;
    if (this.lengthOf(t) < finest || aspect(...target.corners(t)) < FLAT_ASPECT) return false;
    this.isCapped ||= 2 * this.cuts > MOST_PIECES + solid.mesh.triangles.length / 3;
    return !this.isCapped;
  }

  private cut(t: number): void {
    this.target.halve(this.target.longestSide(t));
    this.cuts++;
  }

  /** An element's own triangles with the ring round them, and the half-edges that bound those. */
  private withRing(element: Visibility, patch: Patch): [Set<number>, number[]] {
    const { target } = this, { mesh } = target;
    patch.own = patch.own.filter((t) => mesh.holds(t) && this.owners[t] === element);
    const triangles = new Set(patch.own);
    const isBorder = (h: number): boolean => !triangles.has(mesh.twins[h] / 3 | 0);
    const admits = (t: number): boolean =>
      patch.admits.getOrInsertComputed(t, () => this.view(element, t, target.corners(t)) > 0);
    const border: number[] = [];
    for (const t of triangles) for (let h = 3 * t; h < 3 * t + 3; h++) if (isBorder(h)) border.push(h);
    for (const h of border.flatMap((side) => mesh.around(side))) {
      const t = h / 3 | 0;
      if (triangles.has(t) || !admits(t)) continue;
      triangles.add(t);
      border.push(...halfedgesOf(t));
    }
    return [triangles, border.filter(isBorder)];
  }

  /** Updates a patch, dropping border triangles whose outer side is hidden. Returns those whose side is bent. */
  private update(element: Visibility, patch: Patch): number[] {
    const { target } = this, { mesh } = target;
    const [triangles, border] = this.withRing(element, patch), bent: number[] = [];
    for (const h of border) {
      const t = h / 3 | 0, u = mesh.corners[h], v = mesh.head(h);
      if (!triangles.has(t)) continue;
      const verdict = patch.borderSides.getOrInsertComputed(edgeKey(u, v), () => {
        const a = target.point(u), b = target.point(v);
        return !element.seesSide(a, b) ? "hidden" : element.bends(a, b) ? "bent" : "sound";
      });
      if (verdict === "bent") bent.push(t);
      if (verdict !== "hidden") continue;
      triangles.delete(t);
      border.push(...halfedgesOf(t).map((g) => mesh.twins[g]));
      if (this.owners[t] === element) this.takeBack(t);
    }
    const isSame = triangles.size === patch.triangles.length && patch.triangles.every((t) => triangles.has(t));
    if (!isSame) patch.triangles = [...triangles];
    return bent;
  }

  /** The list is replaced whenever it changes. */
  patchOf(element: Visibility): readonly number[] {
    return this.patches.get(element)!.triangles;
  }

  /** Assigns the waiting triangles. It ends, since each round cuts a triangle or bars one from an element. */
  async run(checkpoint: Checkpoint): Promise<void> {
    const { mesh } = this.target;
    while (this.waiting.length > 0 || this.known < mesh.end) {
      const again = this.waiting.splice(0);
      for (let k = 0; k < again.length || this.known < mesh.end; k++) {
        if (k % 2048 === 0) await checkpoint(this.known / mesh.end);
        const t = k < again.length ? again[k] : this.known++;
        if (mesh.holds(t) && !this.owners[t]) this.assign(t, k < again.length ? LATER_CANDIDATES : CANDIDATES);
      }
      const bent: [number, Visibility][] = [];
      for (const [element, patch] of this.patches) {
        if (!this.stale.delete(element) && patch.triangles.every((t) => mesh.holds(t))) continue;
        await checkpoint(1);
        for (const t of this.update(element, patch)) bent.push([t, element]);
      }
      for (const [t, element] of bent) if (mesh.holds(t) && this.canCut(t, this.finestFor(element, t))) this.cut(t);
    }
  }
}
