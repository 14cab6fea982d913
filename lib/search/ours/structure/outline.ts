/** A skeleton whose vertices may lie anywhere in the solid, with each guide served by one of its elements. */
import { Complex, distinct, type Edit, keyOf, type SimplexKey } from "../../../geometry/complex.ts";
import { type MedialMesh, type Simplex, simplexOf } from "../../../geometry/medial_mesh.ts";
import { side } from "../../../geometry/predicates.ts";
import { distanceToSurface } from "../../../geometry/queries/bvh_queries.ts";
import { closestOnSimplex, newFoot } from "../../../geometry/queries/closest_point.ts";
import { crossesTarget } from "../../../geometry/queries/crossings.ts";
import { thicknessAt } from "../../../geometry/queries/medial_ball.ts";
import { hasRoom } from "../../../geometry/queries/room.ts";
import { aspect, clearance, type Solid, staysInside } from "../../../geometry/solid.ts";
import {
  addScaled,
  areaNormal,
  distance,
  dot,
  lerp,
  norm,
  pointAt,
  sub,
  unit,
  type Vec3,
} from "../../../geometry/vector.ts";
import { contraction, satisfiesLink } from "../../../skeleton/contraction.ts";
import type { Guides } from "./guides.ts";
import { Star } from "./star.ts";

/** A change that keeps the homotopy type, with what it does to the energy. */
export interface Move {
  /** The change in E_centrality, and in the number of elements. */
  misfit: number;
  elements: number;
  /** The vertex that moves, if one does, and where to. */
  moved?: { vertex: number; point: Vec3 };
  edit: () => Edit;
  /** Whether it stays well inside the solid and passes over no handle or cavity. This is the costly part. */
  isSound: () => boolean;
  guides: number[];
  /** The elements among which those guides are shared afterwards. */
  servers: () => Simplex[];
}

/** Where a merged vertex is tried: at the ends, also where the guides want it, or wherever the walls may let it be. */
export type Effort = "ends" | "fitted" | "walls";

/** A vertex keeps this share of the axis's radius clear. */
const VERTEX_MARGIN = 0.4;
/** A strip no wider than this many radii is as good as a tube, and may close up. */
const NARROW = 2;
/** No face is made that is below both this aspect and this many radii in height, unless in place of one as thin. */
const LEAST_ASPECT = 0.04, LEAST_HEIGHT = 1;

const foot = newFoot(), closest = new Float64Array(4);

function inTetrahedron(p: Vec3, a: Vec3, b: Vec3, c: Vec3, d: Vec3): boolean {
  const sides = [side(a, b, c, p), side(b, a, d, p), side(c, b, d, p), side(a, c, d, p)];
  return sides.every((s) => s > 0) || sides.every((s) => s < 0);
}

export class Outline {
  readonly points: Vec3[];
  readonly radii: number[];
  /** The guides of each simplex that has some, and the misfit of each guide. */
  private readonly served = new Map<SimplexKey, number[]>();
  private readonly misfits: Float64Array;

  /** It starts as the structure itself, a complex on the axis's vertices. */
  constructor(
    private readonly solid: Solid,
    axis: MedialMesh,
    readonly complex: Complex,
    private readonly guides: Guides,
    private readonly slack: number,
  ) {
    this.radii = Array.from(axis.radii);
    this.points = this.radii.map((_, v) => pointAt(axis.positions, v));
    this.misfits = guides.weights.map((weight, guide) => {
      const v = guides.anchored[guide - guides.firstAnchor] ?? guide;
      return weight * distance(this.points[v], pointAt(guides.positions, guide)) ** 2;
    });
    for (const v of complex.vertices()) this.served.set(keyOf([v]), guides.weights[v] > 0 ? [v] : []);
    guides.anchored.forEach((v, k) => this.served.get(keyOf([v]))!.push(guides.firstAnchor + k));
  }

  /** E_centrality */
  get misfit(): number {
    return this.misfits.reduce((a, b) => a + b);
  }

  toMesh(complex: Complex = this.complex, points: readonly Vec3[] = this.points, radii = this.radii): MedialMesh {
    return complex.toMesh({ positions: Float64Array.from(points.flat()), radii: Float64Array.from(radii) });
  }

  /** The skeleton as a move would leave it. */
  after({ edit, moved }: Move): MedialMesh {
    const complex = new Complex(this.complex.simplices());
    complex.apply(edit());
    if (!moved) return this.toMesh(complex);
    const { vertex, point } = moved;
    return this.toMesh(complex, this.points.with(vertex, point), this.radii.with(vertex, clearance(this.solid, point)));
  }

  private guidesOn(list: readonly Simplex[]): { guides: number[]; before: number } {
    const guides: number[] = [];
    let before = 0;
    for (const s of list) {
      for (const guide of this.served.get(keyOf(s)) ?? []) {
        guides.push(guide);
        before += this.misfits[guide];
      }
    }
    return { guides, before };
  }

  /** Whether the elements at a vertex can swing with it to a new place without passing over a handle or a cavity. */
  private sweepsClear(v: number, to: Vec3): boolean {
    const { solid, points } = this, from = points[v], way = distance(from, to);
    if (way === 0) return true;
    if (way >= this.radii[v] && !staysInside(solid, [from, to])) return false;
    if (solid.betti[1] + solid.betti[2] === 0) return true;
    return this.complex.star(v).every((s) => {
      const [p, q] = s.filter((u) => u !== v).map((u) => points[u]);
      if (q) return !solid.cavities.some((wall) => inTetrahedron(wall, from, to, p, q));
      return !p || aspect(from, to, p) < 1e-9 || !crossesTarget(solid.bvh, from, to, p);
    });
  }

  /** Below 1 for a sliver. A long strip is none if it is wider than the ball at vertex v. */
  private breadth(a: Vec3, b: Vec3, c: Vec3, v: number): number {
    const ratio = aspect(a, b, c), height = ratio * Math.max(distance(a, b), distance(b, c), distance(c, a));
    return Math.max(ratio / LEAST_ASPECT, height / (LEAST_HEIGHT * this.radii[v]));
  }

  /** Whether the faces at a vertex neither turn over nor become slivers. Faces smaller than their ball may do both. */
  private keepsShape(v: number, to: Vec3, merged: readonly number[]): boolean {
    const { points } = this;
    return this.complex.star(v).every((s) => {
      const others = s.filter((u) => !merged.includes(u));
      if (others.length < 2) return true;
      const [p, q] = others.map((u) => points[u]), before = areaNormal(points[v], p, q), after = areaNormal(to, p, q);
      if (norm(after) < (this.radii[v] / 2) ** 2) return true;
      const wasSliver = this.breadth(points[v], p, q, v) < 1;
      return (dot(before, after) > 0 || wasSliver) &&
        this.breadth(to, p, q, v) >= Math.min(1, this.breadth(points[v], p, q, v));
    });
  }

  /** Whether an edge runs across a sheet from rim to rim, so that contracting it would leave two joined at a point. */
  private pinches(edge: Simplex): boolean {
    const { complex } = this;
    const onRim = (v: number): boolean => complex.neighbours(v).some((u) => complex.facesOn([v, u]).length === 1);
    const [a, b] = edge,
      isWide = distance(this.points[a], this.points[b]) > NARROW * Math.max(this.radii[a], this.radii[b], this.slack);
    return isWide && complex.facesOn(edge).length === 2 && edge.every(onRim);
  }

  /** Places across the solid from the wall nearest to p, at some shares of the way to the opposite wall. */
  private across(p: Vec3, shares: readonly number[]): Vec3[] {
    const { solid } = this, radius = distanceToSurface(solid.bvh, ...p, closest), wall = pointAt(closest, 0);
    const outward = unit(sub(wall, p)), thickness = Math.min(thicknessAt(solid, wall, outward), 4 * radius);
    return radius > 0 ? shares.map((share) => addScaled(wall, outward, -share * thickness)) : [];
  }

  private canGather(merged: readonly number[], links: readonly Simplex[], to: Vec3, wanted: number): boolean {
    const { points, radii, complex } = this, stays = merged.find((v) => points[v] === to);
    if (!merged.every((v) => v === stays || this.keepsShape(v, to, merged))) return false;
    const radius = stays === undefined ? clearance(this.solid, to) : radii[stays];
    if (stays === undefined && radius < VERTEX_MARGIN * wanted) return false;
    const isNew = (link: Simplex): boolean => stays === undefined || !complex.has(simplexOf(stays, ...link));
    const all = distinct([...links.flat().map((u) => [u]), ...links.filter(({ length }) => length === 2)]);
    return all.filter(isNew).every((link) =>
      hasRoom(this.solid, [to, ...link.map((u) => points[u])], [radius, ...link.map((u) => radii[u])])
    ) && merged.every((v) => this.sweepsClear(v, to));
  }

  /**
   * The ways to move one vertex, or to merge the two ends of an edge, that change the misfit by less than `most` for
   * each element that they save. The best comes first.
   */
  gatherings(merged: readonly number[], most: number, effort: Effort): Move[] {
    const { complex, points, guides: { radii } } = this, vertex = merged.at(-1)!;
    if (merged.length === 2 && (!satisfiesLink(complex, merged[0], vertex) || this.pinches(merged))) return [];
    const old = distinct(merged.flatMap((v) => complex.star(v))), { guides, before } = this.guidesOn(old);
    const rests = distinct(old.map((s) => s.filter((v) => !merged.includes(v))).filter(({ length }) => length > 0));
    const inFace = new Set(rests.filter(({ length }) => length === 2).flat());
    const links = rests.filter((rest) => rest.length === 2 || !inFace.has(rest[0]));
    const elementsBefore = old.filter((s) => s.length !== 2 || complex.facesOn(s).length === 0).length;
    const elements = 1 + links.length - elementsBefore, allowed = before - most * elements;

    const star = new Star(links.length > 0 ? links : [[]], points, this.guides), ends = merged.map((v) => points[v]);
    const middle = lerp(ends[0], ends.at(-1)!, 0.5),
      places = merged.length === 2 && effort !== "walls" ? [...ends] : [];
    const misfitAt = (p: Vec3, list: number[], limit?: number): number => {
      star.moveTo(p);
      return star.misfit(list, limit);
    };
    if (effort === "fitted") {
      const starts = [...ends, middle].map((p) => ({ p, misfit: misfitAt(p, guides) }));
      const start = starts.reduce((a, b) => a.misfit <= b.misfit ? a : b).p, once = star.improved(start, guides);
      places.push(lerp(start, once, 0.4), once, star.improved(star.improved(once, guides), guides));
      // Where the solid is thinner than the slack, the misfit does not feel its walls.
      if (this.radii[vertex] < this.slack) places.push(...[middle, once].flatMap((p) => this.across(p, [0.5])));
    } else if (effort === "walls") {
      places.push(
        ...[0, 0.25, 0.5, 0.75, 1].flatMap((t) => this.across(lerp(ends[0], ends.at(-1)!, t), [0.2, 0.5, 0.8])),
      );
    }
    const wanted = (p: Vec3): number => {
      const away = (guide: number): number => distance(p, pointAt(this.guides.positions, guide));
      return guides.length > 0 ? radii[guides.reduce((g, h) => away(g) <= away(h) ? g : h)] : this.radii[vertex];
    };
    return places.map((point): Move => ({
      misfit: misfitAt(point, guides, allowed) - before,
      elements,
      moved: { vertex, point },
      edit: () => contraction(complex, merged, vertex),
      isSound: () => this.canGather(merged, links, point, wanted(point)),
      guides,
      servers: () => star.links.map((link) => simplexOf(vertex, ...link)),
    })).filter(({ misfit }) => misfit + before < allowed).sort((a, b) => a.misfit - b.misfit);
  }

  private distances(list: readonly Simplex[]): (guide: number) => number[] {
    const { positions } = this.guides, all = list.map((s) => Float64Array.from(s.flatMap((v) => this.points[v])));
    return (guide) => all.map((corners) => closestOnSimplex(corners, ...pointAt(positions, guide), foot));
  }

  /** The move that flips the side between two faces, if there is one, and how much it widens the thinner face. */
  flip(edge: Simplex): (Move & { widening: number }) | undefined {
    const { complex, points, radii } = this, [a, b] = edge, faces = complex.facesOn(edge);
    const [c, d] = faces.map((face) => face.find((v) => v !== a && v !== b)!);
    if (faces.length !== 2 || complex.has(simplexOf(c, d))) return undefined;
    const [p, q, r, s] = [a, b, c, d].map((v) => points[v]);
    if (dot(areaNormal(p, s, r), areaNormal(s, q, r)) <= 0) return undefined;
    const made = [simplexOf(a, c, d), simplexOf(b, c, d)], remove = [edge, ...faces];
    const { guides, before } = this.guidesOn(remove), distances = this.distances(made);
    const after = guides.reduce(
      (sum, guide) => sum + this.guides.weights[guide] * Math.min(...distances(guide)) ** 2,
      0,
    );
    const thinnest = Math.min(this.breadth(p, r, s, a), this.breadth(q, r, s, a)),
      thinnestBefore = Math.min(this.breadth(p, q, r, a), this.breadth(p, q, s, a));
    const fits = (list: Simplex): boolean => hasRoom(this.solid, list.map((v) => points[v]), list.map((v) => radii[v]));
    return {
      misfit: after - before,
      elements: 0,
      widening: thinnest - thinnestBefore,
      edit: () => ({ remove, add: made }),
      isSound: () =>
        thinnest >= Math.min(1, thinnestBefore) && [[c, d], ...made].every(fits) &&
        !this.solid.cavities.some((wall) => inTetrahedron(wall, p, q, r, s)),
      guides,
      servers: () => made,
    };
  }

  make({ edit, moved, guides, servers }: Move): void {
    const change = edit(), list = servers();
    for (const s of [...change.remove, ...moved ? this.complex.star(moved.vertex) : []]) this.served.delete(keyOf(s));
    this.complex.apply(change);
    if (moved && this.points[moved.vertex] !== moved.point) {
      this.points[moved.vertex] = moved.point;
      this.radii[moved.vertex] = clearance(this.solid, moved.point);
    }
    const distances = this.distances(list), shares = list.map((): number[] => []), anchors: number[] = [];
    for (const guide of guides) {
      const isAnchor = guide >= this.guides.firstAnchor;
      const all = isAnchor ? [distance(moved!.point, pointAt(this.guides.positions, guide))] : distances(guide);
      const least = Math.min(...all);
      (isAnchor ? anchors : shares[all.indexOf(least)]).push(guide);
      this.misfits[guide] = this.guides.weights[guide] * least * least;
    }
    list.forEach((s, k) => this.served.set(keyOf(s), shares[k]));
    if (moved) this.served.set(keyOf([moved.vertex]), [...this.served.get(keyOf([moved.vertex])) ?? [], ...anchors]);
  }
}
