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
/** A swept triangle of less aspect is a line but for rounding, and passes over nothing. */
const EMPTY_SWEEP = 1e-9;
/** A Gauss–Newton step can overshoot, so this share of it is tried too. */
const SHORT_STEP = 0.4;
/** Between walls, places are tried at these shares of the edge, and at these of the way from one wall to the other. */
const ALONG_EDGE = [0, 0.25, 0.5, 0.75, 1], ACROSS_WALLS = [0.2, 0.5, 0.8];
/** The opposite wall counts as at most this many clearances off, since a ray along a plate or tube runs far. */
const FARTHEST_WALL = 4;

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
    const { solid, points } = this;
    const from = points[v];
    const way = distance(from, to);
    if (way === 0) return true;
    if (way >= this.radii[v] && !staysInside(solid, [from, to])) return false;
    if (solid.betti[1] + solid.betti[2] === 0) return true;
    return this.complex.star(v).every((s) => {
      const [p, q] = s.filter((u) => u !== v).map((u) => points[u]);
      if (q) return !solid.cavities.some((wall) => inTetrahedron(wall, from, to, p, q));
      return !p || aspect(from, to, p) < EMPTY_SWEEP || !crossesTarget(solid.bvh, from, to, p);
    });
  }

  /** Below 1 for a sliver. A long strip is none if it is wider than the ball at vertex v. */
  private breadth(a: Vec3, b: Vec3, c: Vec3, v: number): number {
    const ratio = aspect(a, b, c);
    const height = ratio * Math.max(distance(a, b), distance(b, c), distance(c, a));
    return Math.max(ratio / LEAST_ASPECT, height / (LEAST_HEIGHT * this.radii[v]));
  }

  /** Whether the faces at a vertex neither turn over nor become slivers. Faces smaller than their ball may do both. */
  private keepsShape(v: number, to: Vec3, merged: readonly number[]): boolean {
    const { points } = this;
    return this.complex.star(v).every((s) => {
      const others = s.filter((u) => !merged.includes(u));
      if (others.length < 2) return true;
      const [p, q] = others.map((u) => points[u]);
      const before = areaNormal(points[v], p, q), after = areaNormal(to, p, q);
      if (norm(after) < (this.radii[v] / 2) ** 2) return true;
      const breadthBefore = this.breadth(points[v], p, q, v);
      const wasSliver = breadthBefore < 1;
      return (dot(before, after) > 0 || wasSliver) && this.breadth(to, p, q, v) >= Math.min(1, breadthBefore);
    });
  }

  /** Whether an edge runs across a sheet from rim to rim, so that contracting it would leave two joined at a point. */
  private pinches(edge: Simplex): boolean {
    const { complex } = this;
    const onRim = (v: number): boolean => complex.neighbours(v).some((u) => complex.facesOn([v, u]).length === 1);
    const [a, b] = edge;
    const radius = Math.max(this.radii[a], this.radii[b], this.slack);
    const isWide = distance(this.points[a], this.points[b]) > NARROW * radius;
    return isWide && complex.facesOn(edge).length === 2 && edge.every(onRim);
  }

  /** Places across the solid from the wall nearest to p, at some shares of the way to the opposite wall. */
  private across(p: Vec3, shares: readonly number[]): Vec3[] {
    const { solid } = this;
    const radius = distanceToSurface(solid.bvh, ...p, closest);
    const wall = pointAt(closest, 0);
    const outward = unit(sub(wall, p));
    const thickness = Math.min(thicknessAt(solid, wall, outward), FARTHEST_WALL * radius);
    return radius > 0 ? shares.map((share) => addScaled(wall, outward, -share * thickness)) : [];
  }

  /** Whether some vertices can all go to one place, where the axis has radius `wanted`, and stay joined to `links`. */
  private canGather(merged: readonly number[], links: readonly Simplex[], to: Vec3, wanted: number): boolean {
    const { points, radii, complex } = this;
    const stays = merged.find((v) => points[v] === to);
    if (!merged.every((v) => v === stays || this.keepsShape(v, to, merged))) return false;
    const radius = stays === undefined ? clearance(this.solid, to) : radii[stays];
    if (stays === undefined && radius < VERTEX_MARGIN * wanted) return false;
    const isNew = (link: Simplex): boolean => stays === undefined || !complex.has(simplexOf(stays, ...link));
    const all = distinct([...links.flat().map((u) => [u]), ...links.filter(({ length }) => length === 2)]);
    const fits = (link: Simplex): boolean =>
      hasRoom(this.solid, [to, ...link.map((u) => points[u])], [radius, ...link.map((u) => radii[u])]);
    return all.filter(isNew).every(fits) && merged.every((v) => this.sweepsClear(v, to));
  }

  /** The places at which the last of some vertices is tried, once it has taken in the other. */
  private placesFor(merged: readonly number[], star: Star, guides: readonly number[], effort: Effort): Vec3[] {
    const ends = merged.map((v) => this.points[v]);
    const along = (share: number): Vec3 => lerp(ends[0], ends.at(-1)!, share);
    if (effort === "walls") return ALONG_EDGE.flatMap((share) => this.across(along(share), ACROSS_WALLS));
    const places = merged.length === 2 ? [...ends] : [];
    if (effort === "ends") return places;
    const middle = along(0.5);
    const starts = [...ends, middle].map((p) => ({ p, misfit: star.misfitAt(p, guides) }));
    const start = starts.reduce((a, b) => a.misfit <= b.misfit ? a : b).p;
    const once = star.improved(start, guides);
    const thrice = star.improved(star.improved(once, guides), guides);
    places.push(lerp(start, once, SHORT_STEP), once, thrice);
    // Where the solid is thinner than the slack, the misfit does not feel its walls.
    if (this.radii[merged.at(-1)!] < this.slack) places.push(...[middle, once].flatMap((p) => this.across(p, [0.5])));
    return places;
  }

  /**
   * The ways to move one vertex, or to merge the two ends of an edge, that change the misfit by less than `most` for
   * each element that they save. The best comes first.
   */
  gatherings(merged: readonly number[], most: number, effort: Effort): Move[] {
    const { complex, points, guides: { radii } } = this;
    const vertex = merged.at(-1)!;
    if (merged.length === 2 && (!satisfiesLink(complex, merged[0], vertex) || this.pinches(merged))) return [];
    const old = distinct(merged.flatMap((v) => complex.star(v)));
    const { guides, before } = this.guidesOn(old);
    // What each simplex has besides the merged vertices. Those in no larger one make the new elements.
    const rests = distinct(old.map((s) => s.filter((v) => !merged.includes(v))).filter(({ length }) => length > 0));
    const inFace = new Set(rests.filter(({ length }) => length === 2).flat());
    const links = rests.filter((rest) => rest.length === 2 || !inFace.has(rest[0]));
    const elementsBefore = old.filter((s) => s.length !== 2 || complex.facesOn(s).length === 0).length;
    const elements = 1 + links.length - elementsBefore;
    const allowed = before - most * elements;

    const star = new Star(links.length > 0 ? links : [[]], points, this.guides);
    const places = this.placesFor(merged, star, guides, effort);
    const wanted = (p: Vec3): number => {
      const away = (guide: number): number => distance(p, pointAt(this.guides.positions, guide));
      return guides.length > 0 ? radii[guides.reduce((g, h) => away(g) <= away(h) ? g : h)] : this.radii[vertex];
    };
    const moves = places.map((point): Move => ({
      misfit: star.misfitAt(point, guides, allowed) - before,
      elements,
      moved: { vertex, point },
      edit: () => contraction(complex, merged, vertex),
      isSound: () => this.canGather(merged, links, point, wanted(point)),
      guides,
      servers: () => star.links.map((link) => simplexOf(vertex, ...link)),
    }));
    return moves.filter(({ misfit }) => misfit + before < allowed).sort((a, b) => a.misfit - b.misfit);
  }

  /** From a guide to each of some simplices. */
  private distances(list: readonly Simplex[]): (guide: number) => number[] {
    const { positions } = this.guides;
    const all = list.map((s) => Float64Array.from(s.flatMap((v) => this.points[v])));
    return (guide) => all.map((corners) => closestOnSimplex(corners, ...pointAt(positions, guide), foot));
  }

  /** The move that flips the side between two faces, if there is one, and how much it widens the thinner face. */
  flip(edge: Simplex): (Move & { widening: number }) | undefined {
    const { complex, points, radii } = this;
    const [a, b] = edge;
    const faces = complex.facesOn(edge);
    const [c, d] = faces.map((face) => face.find((v) => v !== a && v !== b)!);
    if (faces.length !== 2 || complex.has(simplexOf(c, d))) return undefined;
    const [atA, atB, atC, atD] = [a, b, c, d].map((v) => points[v]);
    if (dot(areaNormal(atA, atD, atC), areaNormal(atD, atB, atC)) <= 0) return undefined;
    const made = [simplexOf(a, c, d), simplexOf(b, c, d)], remove = [edge, ...faces];
    const { guides, before } = this.guidesOn(remove);
    const distances = this.distances(made);
    const misfitOf = (guide: number): number => this.guides.weights[guide] * Math.min(...distances(guide)) ** 2;
    const after = guides.reduce((sum, guide) => sum + misfitOf(guide), 0);
    const thinnest = Math.min(this.breadth(atA, atC, atD, a), this.breadth(atB, atC, atD, a));
    const thinnestBefore = Math.min(this.breadth(atA, atB, atC, a), this.breadth(atA, atB, atD, a));
    const fits = (list: Simplex): boolean => hasRoom(this.solid, list.map((v) => points[v]), list.map((v) => radii[v]));
    return {
      misfit: after - before,
      elements: 0,
      widening: thinnest - thinnestBefore,
      edit: () => ({ remove, add: made }),
      isSound: () =>
        thinnest >= Math.min(1, thinnestBefore) && [[c, d], ...made].every(fits) &&
        !this.solid.cavities.some((wall) => inTetrahedron(wall, atA, atB, atC, atD)),
      guides,
      servers: () => made,
    };
  }

  /** Makes a move, and gives each of its guides to the nearest of its elements. */
  make({ edit, moved, guides, servers }: Move): void {
    const change = edit(), list = servers();
    for (const s of [...change.remove, ...moved ? this.complex.star(moved.vertex) : []]) this.served.delete(keyOf(s));
    this.complex.apply(change);
    if (moved && this.points[moved.vertex] !== moved.point) {
      this.points[moved.vertex] = moved.point;
      this.radii[moved.vertex] = clearance(this.solid, moved.point);
    }
    const distances = this.distances(list);
    const shares = list.map((): number[] => []), anchors: number[] = [];
    for (const guide of guides) {
      const isAnchor = guide >= this.guides.firstAnchor;
      const all = isAnchor ? [distance(moved!.point, pointAt(this.guides.positions, guide))] : distances(guide);
      const least = Math.min(...all);
      if (isAnchor) anchors.push(guide);
      else shares[all.indexOf(least)].push(guide);
      this.misfits[guide] = this.guides.weights[guide] * least * least;
    }
    list.forEach((s, k) => this.served.set(keyOf(s), shares[k]));
    if (!moved) return;
    const key = keyOf([moved.vertex]);
    this.served.set(key, [...this.served.get(key) ?? [], ...anchors]);
  }
}
