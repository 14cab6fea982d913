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
  flattened,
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

/** What a file stores of a subdivided primitive. */
export interface Subdivided {
  /** The quantization step, measured along the surface's normal. */
  step: number;
  /** Every number that is coded, in order. */
  choices: number[];
}

/** The radii base + k·step that a vertex can take. */
interface Quantizer {
  base: number;
  step: number;
}

/** The ray of a new vertex, and the radii that it can take. */
export interface VertexRay {
  foot: Vec3;
  direction: Vec3;
  /** The radius at which the ray meets the mesh as it is. */
  chord: number;
  /** How far apart vertices are here. */
  length: number;
  /** Coarse radii for a vertex that other primitives hide, and fine ones for a vertex on the surface. */
  quantizers: [hidden: Quantizer, visible: Quantizer];
}

export interface Placement {
  /** 1 for a vertex on the surface, 0 for a hidden one. */
  visible: number;
  /** For a vertex on a crease: the notches from the edge's middle towards its head. */
  slide?: number;
  steps: number;
}

interface Vertex {
  point: Vec3;
  foot: Vec3;
  direction: Vec3;
  radius: number;
  visible: number;
  creased: number;
  /** How many steps a visible vertex was from its prediction, up to 3. */
  residual: number;
}

/** Makes the choices when a primitive is first subdivided. */
export interface Guide {
  seed(ray: VertexRay): Placement;
  /** The steps at which the hidden tail of h is to come to the surface, if it is. */
  lift(h: number, ray: VertexRay): number | undefined;
  split(h: number, ray: VertexRay): Placement | undefined;
  flip(h: number, isDelaunay: boolean): boolean;
  /** Told of the triangles that have changed; at first, of all. */
  changed(triangles: number[]): void;
}

/** The models are shared by a file's primitives. */
export class SubdivisionModels {
  readonly lift = new Model(1);
  readonly split = new Model(6);
  readonly visible = new Model(2);
  readonly crease = new Model(3);
  readonly slide = new Model(1);
  readonly steps = [new Model(1), new Model(5)];
  readonly flip = new Model(2);
}

/** Each round offers the edges down to this share of the last round's shortest. */
const SHRINK = 0.8, ROUNDS = 80;
/** Bounds the work for each vertex. */
const MOST_NEIGHBOURS = 24;
/** The step along a ray is 1/cosine of that along the normal, down to this cosine. */
const LEAST_COSINE = 0.3;
/** The steps in the radius or edge of a hidden vertex, and the fewest in the radius of a visible one. */
const HIDDEN_STEPS = 6, LEAST_STEPS = 12;
/** The cosine of the widest angle that a flipped edge may span. A wider edge cuts close to the element. */
const WIDEST = 0.3;

export const radiusOn = ({ quantizers }: VertexRay, { visible, steps }: Placement): number =>
  quantizers[visible].base + steps * quantizers[visible].step;

/** The points with their radii brought towards the mean, so that a steep triangle counts by the angle it spans. */
function levelled(vertices: Vertex[]): Vec3[] {
  const mean = vertices.reduce((sum, { radius }) => sum + radius, 0) / vertices.length;
  const areVisible = vertices.every(({ visible }) => visible);
  return vertices.map(({ foot, direction, radius }) =>
    addScaled(foot, direction, areVisible ? (mean + radius) / 2 : mean)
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
  private readonly seeds: VertexRay[];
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
    this.seeds = rays.map(({ corner, direction }) => {
      const radius = element.radii[corner] || step, hidden = { base: 0.75 * radius, step: radius / 4 };
      const foot = corners[corner];
      return { foot, direction, chord: radius, length: radius, quantizers: [hidden, this.fine(radius)] };
    });
  }

  /** The choices come from a guide, from an earlier run's list, or else from the coder, which is then a reader. */
  run({ guide, script }: { guide?: Guide; script?: readonly number[] }): Mesh {
    const { mesh } = this, { corners, twins, states } = mesh;
    this.guide = guide;
    this.script = script;
    for (const ray of this.seeds) this.addSeed(ray);
    guide?.changed(Array.from({ length: corners.length / 3 }, (_, t) => t));
    let shortest = Math.max(...corners.map((_, h) => this.span(h)));
    for (let round = 0; round < ROUNDS && states.some((state) => state !== LEFT); round++) {
      shortest *= SHRINK;
      for (let h = 0, end = corners.length; h < end; h++) {
        if (states[h] !== LEFT && h < twins[h] && this.length(h) >= shortest && this.span(h) >= shortest) this.offer(h);
      }
    }
    return { positions: flattened(this.vertices.map(({ point }) => point)), triangles: Uint32Array.from(corners) };
  }

  tail(h: number): Vertex {
    return this.vertices[this.mesh.corners[h]];
  }

  /** The ends of an edge, and the vertices to its left and right. */
  quad(h: number): Vertex[] {
    return this.mesh.quad(h).map((v) => this.vertices[v]);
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

  private fine(radius: number, cosine: number = 1): Quantizer {
    return { base: radius, step: Math.min(this.step / cosine, radius / LEAST_STEPS) };
  }

  /** The ray through a share of the way along an edge, where the surface is expected `height` off it. */
  private rayOn(h: number, share: number, height: number): VertexRay {
    const [a, b, c, d] = this.quad(h), point = lerp(a.point, b.point, share), foot = this.footOf(point);
    const chord = distance(point, foot), direction = unit(sub(point, foot)), length = this.length(h);
    const normal = unit(cross(sub(b.point, a.point), sub(c.point, d.point)));
    const cosine = Math.max(dot(normal, direction), LEAST_COSINE), visible = this.fine(chord, cosine);
    visible.base += clamp(height / cosine, -chord / 2, chord / 2);
    const hidden = { base: chord, step: Math.min(chord, length) / HIDDEN_STEPS };
    return { foot, direction, chord, length, quantizers: [hidden, visible] };
  }

  creaseRay(h: number, slide: number): VertexRay {
    return this.rayOn(h, 0.5 + slide / this.notches(h) / 2, 0);
  }

  /** The ray through the middle of an edge. It also tells the models what is known there. */
  private middleRay(h: number): VertexRay {
    const { mesh, models, step } = this, [a, b, c, d] = this.quad(h), ends = a.visible + b.visible, g = mesh.twins[h];
    const across = cross(sub(b.point, a.point), sub(c.point, d.point)), neighbours: Vec3[] = [];
    for (const side of ends === 2 ? [h, g] : []) {
      for (const v of mesh.ring(side).slice(2)) if (this.vertices[v].visible) neighbours.push(this.vertices[v].point);
    }
    const { height, misfit } = bulgeOf(a.point, b.point, unit(across), neighbours);

    // Sizes are in steps, and the models see their logarithms.
    const length = this.length(h) / step, area = norm(across) / step / step;
    const lift = height / step, doubt = misfit / step;
    const kind = ends === 2 ? 2 + c.visible + d.visible : ends, again = mesh.states[h] === NEW ? 0 : 1;
    const size = clamp(exponentOf(length), 0, 15), rough = a.residual + b.residual + c.residual + d.residual;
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
    models.visible.given(kind, size);
    models.crease.given(exponentOf(doubt / length) + 10, size, allCreases);
    models.slide.given(size);
    models.steps[0].given(ends);
    if (ends < 2) this.expectUnpredicted(kind, this.length(h));
    else {
      const bend = 1 + clamp(exponentOf(lift) + 3, 0, 7) + (lift < 0 ? 8 : 0);
      const spread = clamp(exponentOf(doubt * doubt) + 9, 1, 31);
      models.steps[1].given(kind, spread, size, bend, 1 + creases + 3 * Math.min(rough, 6));
    }
    // A steep edge is halved by angle. Beside a crease the neighbours do not predict the height.
    return this.rayOn(h, ends === 2 ? 0.5 : a.radius / (a.radius + b.radius), creases > 0 ? 0 : height);
  }

  /** Sets the features for a visible radius that has no prediction: only the distance to the next vertex is known. */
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

  private vertexOn(ray: VertexRay, visible: number, creased: number, guided?: number): Vertex {
    const steps = this.chooseInteger(this.models.steps[visible], guided);
    const radius = radiusOn(ray, { visible, steps });
    if (!(radius > 0 && radius < Infinity)) throw new ShapeError("a subdivided primitive has a radius out of range");
    const { foot, direction } = ray, residual = visible * Math.min(Math.abs(steps), 3);
    return { point: addScaled(foot, direction, radius), foot, direction, radius, visible, creased, residual };
  }

  private add(vertex: Vertex): void {
    if (this.vertices.push(vertex) > this.mostVertices) throw new ShapeError("it has more vertices than it says");
  }

  private addSeed(ray: VertexRay): void {
    const { models, seeds, vertices } = this, count = vertices.filter(({ visible }) => visible).length;
    models.visible.given(
      5 + (vertices.at(-1)?.visible ?? 2),
      16 + Math.min(count, 2) + 3 * Math.floor(seeds.length / 5),
    );
    models.steps[0].given(3);
    this.expectUnpredicted(5, ray.length);
    const wanted = this.guide?.seed(ray);
    this.add(this.vertexOn(ray, this.chooseFlag(models.visible, wanted?.visible === 1), 0, wanted?.steps));
  }

  /** Codes whether the hidden tail of h moves along its ray to the surface, where h's head is. */
  private offerLift(h: number): boolean {
    const { mesh, models } = this, [{ foot, direction, radius }, head] = this.quad(h), fine = this.fine(head.radius);
    const ray: VertexRay = { foot, direction, chord: radius, length: this.span(h), quantizers: [fine, fine] };
    const wanted = this.guide?.lift(h, ray);
    models.lift.given(mesh.ring(h).filter((v) => !this.vertices[v].visible).length);
    if (!this.chooseFlag(models.lift, wanted !== undefined)) return false;
    this.expectUnpredicted(1, ray.length);
    this.vertices[mesh.corners[h]] = this.vertexOn(ray, 1, 0, wanted);
    const star = mesh.markMoved(h);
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
    if (a.visible !== b.visible && this.offerLift(a.visible ? mesh.twins[h] : h)) return;
    if (!this.hasRoom(h)) return mesh.leave(h);
    let ray = this.middleRay(h);
    const wanted = this.guide?.split(h, ray);
    if (!this.chooseFlag(models.split, wanted !== undefined)) return mesh.leave(h);
    const visible = this.chooseFlag(models.visible, wanted?.visible === 1);
    const creased = visible && a.visible && b.visible && this.chooseFlag(models.crease, wanted?.slide !== undefined);
    if (creased) {
      ray = this.creaseRay(h, this.chooseInteger(models.slide, wanted?.slide));
      this.expectUnpredicted(6, ray.length);
    }
    this.add(this.vertexOn(ray, visible, creased, wanted?.steps));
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
    if (!this.hasRoom(h) || !mesh.canFlip(h)) return false;
    if (dot(c.direction, d.direction) < Math.min(dot(a.direction, b.direction), WIDEST)) return false;
    const [p, q, r, s] = levelled(quad);
    if (!(flatness(s, r, p, q) > -0.5)) return false;
    // The angles at c and d sum to no more than π when their cosines sum to no less than 0.
    const cosines = cosineAt(r, p, q) + cosineAt(s, p, q), isDelaunay = cosines >= 0;
    const creases = a.creased * b.creased + 2 * c.creased * d.creased;
    const wasBent = flatness(a.point, b.point, c.point, d.point) < 0.9;
    const isBent = flatness(d.point, c.point, a.point, b.point) < 0.9;
    models.flip.given(
      clamp(Math.floor(4 * cosines) + 4, 0, 11) + (creases === 0 && quad.every(({ visible }) => visible) ? 12 : 0),
      +isDelaunay + 2 * creases + 8 * +isBent + 16 * +wasBent,
    );
    return this.chooseFlag(models.flip, this.guide?.flip(h, isDelaunay) ?? false) === 1;
  }
}
