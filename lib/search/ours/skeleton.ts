/** The skeleton that the search works on, and its edits. Each of them keeps the homotopy type. */
import { Complex } from "../../geometry/complex.ts";
import { isAmong, satisfiesLink, without } from "../../geometry/links.ts";
import { maximalElements, type MedialMesh, type Simplex, simplexOf } from "../../geometry/medial_mesh.ts";
import { type Ball, ballsOf } from "../../geometry/slab.ts";
import type { Vec3 } from "../../geometry/vector.ts";

/** A maximal simplex: a face, an edge in no face, or a vertex in no edge. Its primitive holds those of its sides. */
export interface Facet {
  corners: Simplex;
  /** No two facets ever have the same. */
  number: number;
}

/** A point that a vertex is tied to, at a cost of weight·distance². */
export interface Anchor {
  point: Vec3;
  weight: number;
}

/** What a vertex keeps of the axis's vertices that were merged into it: their anchors, and their least radius. */
export interface Source {
  anchors: readonly Anchor[];
  radius: number;
}

/** A vertex that an edit moves to its apex, with the links that stay joined to it. */
export interface Origin extends Source {
  ball: Ball;
  links: readonly Simplex[];
}

/** Every edit takes some facets away, and fills their place with those that join one vertex, the apex, to `links`. */
export interface Edit extends Source {
  removed: readonly Facet[];
  apex: number;
  links: readonly Simplex[];
  origins: readonly Origin[];
  /** The change in the number of elements. */
  elements: number;
}

const linksOf = (facets: readonly Facet[], v: number): Simplex[] => facets.map(({ corners }) => without(corners, v));

/** The links of some origins that are part of no other, each once and without the apex. */
function maximalLinks(origins: readonly Origin[], apex: number): Simplex[] {
  const found: Simplex[] = [];
  for (let size = 2; size >= 0; size--) {
    for (const { links } of origins) {
      for (const given of links) {
        const link = without(given, apex);
        if (link.length === size && !isAmong(link, found)) found.push(link);
      }
    }
  }
  return found;
}

export class Skeleton {
  readonly balls: Ball[];
  readonly sources: Source[];
  readonly facets = new Set<Facet>();
  /** The facets at each vertex. A vertex that has gone has none. */
  readonly stars: Facet[][] = [];
  /** d = v + e + f */
  elementCount: number;
  private facetsMade = 0;

  constructor(mesh: MedialMesh, anchors: readonly Anchor[][] = []) {
    const { positions, radii } = mesh, facets = maximalElements(mesh);
    this.balls = ballsOf(positions, radii, [...radii.keys()]);
    this.sources = Array.from(radii, (radius, v) => ({ anchors: anchors[v] ?? [], radius }));
    this.elementCount = radii.length + facets.filter(({ length }) => length > 1).length;
    this.replace([], facets.map((s) => this.facetOf(s)));
  }

  private facetOf(corners: Simplex): Facet {
    return { corners, number: ++this.facetsMade };
  }

  private replace(removed: readonly Facet[], made: readonly Facet[]): void {
    const { stars, facets } = this;
    for (const facet of removed) {
      facets.delete(facet);
      for (const v of facet.corners) stars[v].splice(stars[v].indexOf(facet), 1);
    }
    for (const facet of made) {
      facets.add(facet);
      for (const v of facet.corners) (stars[v] ??= []).push(facet);
    }
  }

  vertices(): number[] {
    return [...this.stars.keys()].filter((v) => this.stars[v].length > 0);
  }

  neighbours(v: number): number[] {
    const found: number[] = [];
    for (const { corners } of this.stars[v]) for (const u of corners) if (u !== v && !found.includes(u)) found.push(u);
    return found;
  }

  edges(): Simplex[] {
    const found: Simplex[] = [];
    for (const a of this.vertices()) for (const b of this.neighbours(a)) if (b > a) found.push([a, b]);
    return found;
  }

  facetsOn(a: number, b: number): Facet[] {
    return this.stars[a].filter(({ corners }) => corners.includes(b));
  }

  /** The other facets that share a vertex with some. */
  around(facets: readonly Facet[]): Facet[] {
    const found = new Set<Facet>();
    for (const { corners } of facets) for (const v of corners) for (const facet of this.stars[v]) found.add(facet);
    for (const facet of facets) found.delete(facet);
    return [...found];
  }

  /** Whether an edge runs across a sheet from rim to rim. */
  crossesSheet(a: number, b: number): boolean {
    const isRim = (facets: Facet[]): boolean => facets.length === 1 && facets[0].corners.length === 3;
    const onRim = (v: number): boolean => this.neighbours(v).some((u) => isRim(this.facetsOn(v, u)));
    return this.facetsOn(a, b).length === 2 && onRim(a) && onRim(b);
  }

  private edit(removed: readonly Facet[], apex: number, origins: readonly Origin[], vertices: number): Edit {
    const links = maximalLinks(origins, apex);
    const before = removed.filter(({ corners }) => corners.length > 1).length;
    const after = links.filter(({ length }) => length > 0).length;
    const [first, second] = origins;
    const anchors = second ? first.anchors.concat(second.anchors) : first.anchors;
    const radius = Math.min(first.radius, second?.radius ?? Infinity);
    return { removed, apex, links, origins, anchors, radius, elements: vertices + after - before };
  }

  private originAt(v: number, links: readonly Simplex[]): Origin {
    const { anchors, radius } = this.sources[v];
    return { anchors, radius, ball: this.balls[v], links };
  }

  move(v: number): Edit {
    return this.edit([...this.stars[v]], v, [this.originAt(v, linksOf(this.stars[v], v))], 0);
  }

  /** Merges a into b, if the link condition allows it. */
  contraction(a: number, b: number): Edit | undefined {
    const { stars } = this, ofA = stars[a].map(({ corners }) => corners), ofB = stars[b].map(({ corners }) => corners);
    if (!ofA.some((s) => s.includes(b)) || !satisfiesLink(a, ofA, b, ofB)) return undefined;
    const removed = stars[a].concat(stars[b].filter(({ corners }) => !corners.includes(a)));
    const linkIn = (s: Simplex): Simplex => without(without(s, a), b);
    return this.edit(removed, b, [this.originAt(a, ofA.map(linkIn)), this.originAt(b, ofB.map(linkIn))], -1);
  }

  /** Takes away a face with its free side ab. Where sheets meet, this frees edges that the link condition holds. */
  collapse(a: number, b: number): Edit | undefined {
    const [face, other] = this.facetsOn(a, b);
    const [apex] = without(without(face?.corners ?? [], a), b);
    if (other || apex === undefined) return undefined;
    const star = this.stars[apex];
    const links = [...linksOf(star.filter((facet) => facet !== face), apex), [a], [b]];
    return this.edit([...star], apex, [this.originAt(apex, links)], 0);
  }

  /** Cuts the facets on an edge at its middle, which then moves to the apex. */
  private cut(a: number, b: number, apex: number, vertices: number): Edit {
    const facets = this.facetsOn(a, b);
    const ball = this.balls[a].map((x, k) => (x + this.balls[b][k]) / 2) as Ball;
    const links = [...linksOf(facets, a), ...linksOf(facets, b)];
    const radius = Math.min(this.sources[a].radius, this.sources[b].radius);
    return this.edit(facets, apex, [{ ball, links, anchors: [], radius }], vertices);
  }

  split(a: number, b: number): Edit {
    return this.cut(a, b, this.balls.length, 1);
  }

  /** Turns the side between two faces into the other diagonal. The apex must stay where it is. */
  flip(a: number, b: number): Edit | undefined {
    const opposite = linksOf(this.facetsOn(a, b), a).flatMap((link) => without(link, b));
    const canFlip = opposite.length === 2 && this.facetsOn(opposite[0], opposite[1]).length === 0;
    return canFlip ? { ...this.cut(a, b, opposite[0], 0), radius: this.sources[opposite[0]].radius } : undefined;
  }

  /** Splits a vertex in two, which hangs a new edge on it, towards a ball of the axis with this radius. */
  branch(v: number, radius: number): Edit {
    const removed = this.stars[v].filter(({ corners }) => corners.length === 1);
    return this.edit(removed, this.balls.length, [{ ball: this.balls[v], links: [[v]], anchors: [], radius }], 1);
  }

  /** Returns the new facets, and the function that takes the edit back. */
  apply({ removed, apex, links, elements, origins, anchors, radius }: Edit, ball: Ball): [Facet[], () => void] {
    const { balls, sources } = this;
    const before = [balls[apex] ?? ball, sources[apex]] as const;
    balls[apex] = ball;
    if (origins.length > 1 || !sources[apex]) sources[apex] = { anchors, radius };
    const made = links.map((link) => this.facetOf(simplexOf(apex, ...link)));
    this.replace(removed, made);
    this.elementCount += elements;
    const undo = (): void => {
      [balls[apex], sources[apex]] = before;
      this.replace(made, removed);
      this.elementCount -= elements;
    };
    return [made, undo];
  }

  /** The skeleton as it is, or as an edit would leave it. The edit's apex is then the first vertex. */
  toMesh(edit?: Edit): MedialMesh {
    const kept = [...this.facets].filter((facet) => !edit?.removed.includes(facet)).map(({ corners }) => corners);
    const all = edit ? [...edit.links.map((link) => [edit.apex, ...link]), ...kept] : kept;
    const vertices = edit ? [...new Set(all.flat())] : this.vertices();
    const numbers = new Map(vertices.map((v, k) => [v, k]));
    const complex = new Complex(all.map((s) => simplexOf(...s.map((v) => numbers.get(v)!))));
    const balls = vertices.map((v) => this.balls[v] ?? edit!.origins[0].ball);
    const positions = Float64Array.from(balls.flatMap((ball) => ball.slice(0, 3)));
    return complex.toMesh({ positions, radii: Float64Array.from(balls, (ball) => ball[3]) }, [...vertices.keys()]);
  }
}
