/**
 * A primitive as a series of choices. From a seed mesh, edges are offered for splitting, the longest first. A new vertex
 * lies on the ray from the element through the edge, so it takes one number: its radius, in steps from where its
 * neighbours predict it. Directions and triangles follow from the radii so far.
 */
import { ShapeError } from "../../base/errors.ts";
import { type Mesh, nextHalfedge, previousHalfedge } from "../../geometry/mesh.ts";
import {
  addScaled,
  areaNormal,
  cross,
  distance,
  dot,
  lerp,
  norm,
  sub,
  unit,
  type Vec3,
} from "../../geometry/vector.ts";
import { cornersOf, type Element } from "../../primitives/element.ts";
import { bulgeOf } from "./bulge.ts";
import { clamp, type Coder, exponentOf, Model } from "./coder.ts";
import { footOn, seedOf } from "./seed.ts";
import { LEFT, NEW, SplitMesh } from "./split_mesh.ts";

/** The short form of a subdivided primitive. */
export interface Subdivided {
  /** The unit in which the surface is placed, measured across it. */
  step: number;
  /** Every number that is coded, in order. */
  choices: number[];
}

/** The radii base + k·step that a vertex can take. */
export interface Ladder {
  base: number;
  step: number;
}

/** Where a vertex may go. */
export interface Site {
  foot: Vec3;
  direction: Vec3;
  /** The radius at which the ray meets the mesh as it is. */
  chord: number;
  /** How far apart vertices are here. */
  length: number;
  /** Coarse radii for a vertex that other primitives hide, and fine ones for a vertex on the surface. */
  ladders: [hidden: Ladder, shown: Ladder];
}

export interface Placement {
  /** 1 for a vertex on the surface, 0 for a hidden one. */
  shown: number;
  /** For a vertex on a crease: the notches from the edge's middle towards its head. */
  slide?: number;
  steps: number;
}

export interface Vertex {
  point: Vec3;
  foot: Vec3;
  direction: Vec3;
  radius: number;
  shown: number;
  creased: number;
  /** How many steps a shown vertex was from its prediction, up to 3. */
  surprise: number;
}

/** Makes the choices when a primitive is first subdivided. */
export interface Guide {
  seed(site: Site): Placement;
  /** The steps at which the hidden tail of h is to come to the surface, if it is. */
  lift(h: number, site: Site): number | undefined;
  split(h: number, site: Site): Placement | undefined;
  flip(h: number, isDelaunay: boolean): boolean;
  /** Told of the triangles that have changed; at first, of all. */
  changed(triangles: number[]): void;
}

/** The models are shared by a file's primitives. */
export class SubdivisionModels {
  readonly lift = new Model(1);
  readonly split = new Model(6);
  readonly shown = new Model(2);
  readonly crease = new Model(3);
  readonly slide = new Model(1);
  readonly steps = [new Model(1), new Model(5)];
  readonly flip = new Model(2);
}

/** Each round offers the edges down to this share of the last round's shortest. */
const SHRINK = 0.8, ROUNDS = 80;
/** Bounds the work for each vertex. */
const MOST_NEIGHBOURS = 24;
/** A ray that grazes the surface takes longer steps, but no longer than at this cosine. */
const LEAST_COSINE = 0.3;
/** A hidden vertex has this many steps in its radius or its edge, and a shown one at least that many in its radius. */
const HIDDEN_STEPS = 6, LEAST_STEPS = 12;
/** A flip does not widen an edge past the angle with this cosine. A wider edge cuts close to the element. */
const WIDEST = 0.3;

export const radiusOn = ({ ladders }: Site, { shown, steps }: Placement): number =>
  ladders[shown].base + steps * ladders[shown].step;

/** Vertices brought towards one radius, so that a triangle on a cliff is judged by the directions that it spans. */
function levelled(vertices: Vertex[]): Vec3[] {
  const mean = vertices.reduce((sum, { radius }) => sum + radius, 0) / vertices.length;
  const areShown = vertices.every(({ shown }) => shown);
  return vertices.map(({ foot, direction, radius }) =>
    addScaled(foot, direction, areShown ? (mean + radius) / 2 : mean)
  );
}

const cosineAt = (apex: Vec3, a: Vec3, b: Vec3): number => dot(unit(sub(a, apex)), unit(sub(b, apex)));

/** The cosine between the normals of abc and bad. */
const flatness = (a: Vec3, b: Vec3, c: Vec3, d: Vec3): number =>
  dot(unit(areaNormal(a, b, c)), unit(areaNormal(b, a, d)));

export class Subdivision {
  readonly vertices: Vertex[] = [];
  readonly choices: number[] = [];
  readonly mesh: SplitMesh;
  readonly footOf: (p: Vec3) => Vec3;
  private readonly seedSites: Site[];
  private guide?: Guide;
  private script?: readonly number[];

  /** `index` is the primitive's place in its diagram. */
  constructor(
    element: Element,
    index: number,
    readonly step: number,
    readonly models: SubdivisionModels,
    private readonly coder: Coder,
    readonly mostVertices: number,
  ) {
    const corners = cornersOf(element), { rays, triangles } = seedOf(corners, index);
    this.mesh = new SplitMesh(triangles, rays.length);
    this.footOf = footOn(corners);
    this.seedSites = rays.map(({ corner, direction }) => {
      const radius = element.radii[corner] || step, hidden = { base: 0.75 * radius, step: radius / 4 };
      return { foot: corners[corner], direction, chord: radius, length: radius, ladders: [hidden, this.fine(radius)] };
    });
  }

  /** The choices come from a guide, from an earlier run's list, or else from the coder, which is then a reader. */
  run({ guide, script }: { guide?: Guide; script?: readonly number[] }): Mesh {
    const { mesh } = this, { corners, twins, states } = mesh;
    this.guide = guide;
    this.script = script;
    for (const site of this.seedSites) this.plant(site);
    guide?.changed(Array.from({ length: corners.length / 3 }, (_, t) => t));
    let shortest = Math.max(...corners.map((_, h) => this.span(h)));
    for (let round = 0; round < ROUNDS && states.some((state) => state !== LEFT); round++) {
      shortest *= SHRINK;
      for (let h = 0, end = corners.length; h < end; h++) {
        if (states[h] !== LEFT && h < twins[h] && this.length(h) >= shortest && this.span(h) >= shortest) this.offer(h);
      }
    }
    const positions = new Float64Array(3 * this.vertices.length);
    this.vertices.forEach(({ point }, v) => positions.set(point, 3 * v));
    return { positions, triangles: Uint32Array.from(corners) };
  }

  tail(h: number): Vertex {
    return this.vertices[this.mesh.corners[h]];
  }

  /** The ends of an edge, and the vertices to its left and right. */
  quad(h: number): Vertex[] {
    const g = this.mesh.twins[h];
    return [this.tail(h), this.tail(g), this.tail(previousHalfedge(h)), this.tail(previousHalfedge(g))];
  }

  length(h: number): number {
    return distance(this.tail(h).point, this.tail(this.mesh.twins[h]).point);
  }

  /** The length of an edge once it is levelled. */
  span(h: number): number {
    const [a, b] = levelled([this.tail(h), this.tail(this.mesh.twins[h])]);
    return distance(a, b);
  }

  /** The notches from an edge's middle to either end. They are about a step and a half apart. */
  notches(h: number): number {
    return clamp(Math.floor(this.length(h) / this.step / 3), 1, 1024);
  }

  private fine(radius: number, cosine: number = 1): Ladder {
    return { base: radius, step: Math.min(this.step / cosine, radius / LEAST_STEPS) };
  }

  /** The site at a share of the way along an edge, where the surface is expected `height` off it. */
  private siteOn(h: number, share: number, height: number): Site {
    const [a, b, c, d] = this.quad(h), point = lerp(a.point, b.point, share), foot = this.footOf(point);
    const chord = distance(point, foot), direction = unit(sub(point, foot)), length = this.length(h);
    const normal = unit(cross(sub(b.point, a.point), sub(c.point, d.point)));
    const cosine = Math.max(dot(normal, direction), LEAST_COSINE), shown = this.fine(chord, cosine);
    shown.base += clamp(height / cosine, -chord / 2, chord / 2);
    const hidden = { base: chord, step: Math.min(chord, length) / HIDDEN_STEPS };
    return { foot, direction, chord, length, ladders: [hidden, shown] };
  }

  creaseSite(h: number, slide: number): Site {
    return this.siteOn(h, 0.5 + slide / this.notches(h) / 2, 0);
  }

  /** The site at the middle of an edge. It also tells the models what is known there. */
  private middleSite(h: number): Site {
    const { mesh, models, step } = this, [a, b, c, d] = this.quad(h), ends = a.shown + b.shown, g = mesh.twins[h];
    const across = cross(sub(b.point, a.point), sub(c.point, d.point)), neighbours: Vec3[] = [];
    for (const side of ends === 2 ? [h, g] : []) {
      for (const v of mesh.ring(side).slice(2)) if (this.vertices[v].shown) neighbours.push(this.vertices[v].point);
    }
    const { height, misfit } = bulgeOf(a.point, b.point, unit(across), neighbours);

    // Sizes are in steps, and the models see their logarithms.
    const length = this.length(h) / step,
      area = norm(across) / step / step,
      lift = height / step,
      doubt = misfit / step;
    const kind = ends === 2 ? 2 + c.shown + d.shown : ends, again = mesh.states[h] === NEW ? 0 : 1;
    const size = clamp(exponentOf(length), 0, 15), rough = a.surprise + b.surprise + c.surprise + d.surprise;
    const creases = a.creased + b.creased, allCreases = creases + 3 * (c.creased + d.creased);
    const sides = [nextHalfedge(h), previousHalfedge(h), nextHalfedge(g), previousHalfedge(g)];
    const left = sides.filter((side) => mesh.states[side] === LEFT).length, slender = length * length / area;
    models.split.given(
      kind + 5 * again + 10 * Math.min(left, 2),
      ends < 2 ? 0 : clamp(exponentOf(lift * lift * area), 1, 15) + 16 * again,
      ends < 2 ? 0 : clamp(exponentOf(doubt * doubt * area) + 4 >> 1, 1, 15) + 16 * again,
      clamp(exponentOf(length * length) - 3, 0, 15) + (ends < 2 ? 16 : 0),
      clamp(exponentOf(slender * slender) + 3, 0, 7) + 8 * Math.min(rough >> 1, 3),
      allCreases,
    );
    models.shown.given(kind, size);
    models.crease.given(exponentOf(doubt / length) + 10, size, allCreases);
    models.slide.given(size);
    models.steps[0].given(ends);
    if (ends < 2) this.expectUnpredicted(kind, this.length(h));
    else {
      const bend = 1 + clamp(exponentOf(lift) + 3, 0, 7) + (lift < 0 ? 8 : 0);
      const spread = clamp(exponentOf(doubt * doubt) + 9, 1, 31);
      models.steps[1].given(kind, spread, size, bend, 1 + creases + 3 * Math.min(rough, 6));
    }
    // An edge on a cliff is halved by angle. Beside a crease the neighbours say nothing of the surface.
    return this.siteOn(h, ends === 2 ? 0.5 : a.radius / (a.radius + b.radius), creases > 0 ? 0 : height);
  }

  /** Tells the model of shown radii that only the distance to the next vertex is known. */
  private expectUnpredicted(kind: number, length: number): void {
    this.models.steps[1].given(kind, 0, 16 + clamp(exponentOf(length / this.step), 0, 15), 0, 0);
  }

  private wanted(guided: number): number {
    return this.script ? this.script[this.choices.length] ?? 0 : guided;
  }

  private chooseFlag(model: Model, guided: boolean): number {
    const choice = +this.coder.flag(model, this.wanted(+guided) !== 0);
    this.choices.push(choice);
    return choice;
  }

  private chooseInteger(model: Model, guided: number = 0): number {
    const choice = this.coder.integer(model, this.wanted(guided));
    this.choices.push(choice);
    return choice;
  }

  private vertexOn(site: Site, shown: number, creased: number, guided?: number): Vertex {
    const steps = this.chooseInteger(this.models.steps[shown], guided), radius = radiusOn(site, { shown, steps });
    if (!(radius > 0 && radius < Infinity)) throw new ShapeError("a subdivided primitive has a radius out of range");
    const { foot, direction } = site, surprise = shown * Math.min(Math.abs(steps), 3);
    return { point: addScaled(foot, direction, radius), foot, direction, radius, shown, creased, surprise };
  }

  private add(vertex: Vertex): void {
    if (this.vertices.push(vertex) > this.mostVertices) throw new ShapeError("it has more vertices than it says");
  }

  private plant(site: Site): void {
    const { models, seedSites, vertices } = this, count = vertices.filter(({ shown }) => shown).length;
    models.shown.given(
      5 + (vertices.at(-1)?.shown ?? 2),
      16 + Math.min(count, 2) + 3 * Math.floor(seedSites.length / 5),
    );
    models.steps[0].given(3);
    this.expectUnpredicted(5, site.length);
    const wanted = this.guide?.seed(site);
    this.add(this.vertexOn(site, this.chooseFlag(models.shown, wanted?.shown === 1), 0, wanted?.steps));
  }

  /** Whether the hidden tail of h comes to the surface, where its head is. */
  private offerLift(h: number): boolean {
    const { mesh, models } = this, [{ foot, direction, radius }, head] = this.quad(h), ladder = this.fine(head.radius);
    const site: Site = { foot, direction, chord: radius, length: this.span(h), ladders: [ladder, ladder] };
    const wanted = this.guide?.lift(h, site);
    models.lift.given(mesh.ring(h).filter((v) => !this.vertices[v].shown).length);
    if (!this.chooseFlag(models.lift, wanted !== undefined)) return false;
    this.expectUnpredicted(1, site.length);
    this.vertices[mesh.corners[h]] = this.vertexOn(site, 1, 0, wanted);
    const star = mesh.stir(h);
    this.guide?.changed(star);
    return true;
  }

  /** Whether the vertices beside an edge can take another neighbour. */
  private hasRoom(h: number): boolean {
    const { mesh } = this, [, , c, d] = mesh.quad(h);
    return mesh.valences[c] < MOST_NEIGHBOURS && mesh.valences[d] < MOST_NEIGHBOURS;
  }

  private offer(h: number): void {
    const { mesh, models } = this, [a, b] = this.quad(h);
    if (a.shown !== b.shown && this.offerLift(a.shown ? mesh.twins[h] : h)) return;
    if (!this.hasRoom(h)) return mesh.leave(h);
    let site = this.middleSite(h);
    const wanted = this.guide?.split(h, site);
    if (!this.chooseFlag(models.split, wanted !== undefined)) return mesh.leave(h);
    const shown = this.chooseFlag(models.shown, wanted?.shown === 1);
    const creased = shown && a.shown && b.shown && this.chooseFlag(models.crease, wanted?.slide !== undefined);
    if (creased) {
      site = this.creaseSite(h, this.chooseInteger(models.slide, wanted?.slide));
      this.expectUnpredicted(6, site.length);
    }
    this.add(this.vertexOn(site, shown, creased, wanted?.steps));
    const star = mesh.split(h), waiting = [...star];
    while (waiting.length > 0) {
      const facing = 3 * waiting.pop()!;
      if (!this.offerFlip(facing)) continue;
      const made = mesh.flip(facing);
      star.push(made[1]);
      waiting.push(...made);
    }
    this.guide?.changed(star);
  }

  /** Whether to flip an edge that faces the newest vertex. */
  private offerFlip(h: number): boolean {
    const { mesh, models } = this, quad = this.quad(h), [a, b, c, d] = quad;
    if (!this.hasRoom(h) || mesh.ring(previousHalfedge(h)).includes(mesh.quad(h)[3])) return false;
    if (dot(c.direction, d.direction) < Math.min(dot(a.direction, b.direction), WIDEST)) return false;
    const [p, q, r, s] = levelled(quad);
    if (!(flatness(s, r, p, q) > -0.5)) return false;
    // The angles at c and d sum to no more than π when their cosines sum to no less than 0.
    const cosines = cosineAt(r, p, q) + cosineAt(s, p, q), isDelaunay = cosines >= 0;
    const creases = a.creased * b.creased + 2 * c.creased * d.creased;
    const wasBent = flatness(a.point, b.point, c.point, d.point) < 0.9;
    const isBent = flatness(d.point, c.point, a.point, b.point) < 0.9;
    models.flip.given(
      clamp(Math.floor(4 * cosines) + 4, 0, 11) + (creases === 0 && quad.every(({ shown }) => shown) ? 12 : 0),
      +isDelaunay + 2 * creases + 8 * +isBent + 16 * +wasBent,
    );
    return this.chooseFlag(models.flip, this.guide?.flip(h, isDelaunay) ?? false) === 1;
  }
}
