/** The local changes that the greedy search tries at a vertex. Each keeps the skeleton's homotopy type. */
import type { Random } from "../../../base/random.ts";
import type { Complex, Edit } from "../../../geometry/complex.ts";
import { breadthFirst } from "../../../geometry/graph.ts";
import { type Simplex, simplexOf } from "../../../geometry/medial_mesh.ts";
import { lerp } from "../../../geometry/vector.ts";
import { contraction, satisfiesLink, sweepsClear, thinned } from "../../../skeleton/contraction.ts";
import type { MedialDomain } from "../../../skeleton/medial_domain.ts";

export interface Move {
  edit: Edit;
  /** The vertices whose stars must still be as they were for the edit to be right. */
  relies: number[];
  /** The costlier part of the move's validity, asked only of a move that would pay. */
  isClear?: () => boolean;
}

/** How many places to draw for a vertex, among how many of the axis's vertices nearest to where it is sought. */
interface Draw {
  places: number;
  among: number;
}

/** A vertex that moves has nothing to say where, so it looks widely: at 4% of an axis of 4,000 vertices. */
const SHIFT: Draw = { places: 16, among: 150 };
// The others start from a good guess, and are tried for each edge or path, so a few places close by do.
const MERGE: Draw = { places: 4, among: 40 };
const SPLIT: Draw = { places: 2, among: 30 };
const GROWTH: Draw = { places: 3, among: 30 };

export class MovesAt {
  constructor(
    private readonly domain: MedialDomain,
    private readonly complex: Complex,
    /** The vertex whose turn it is. */
    private readonly a: number,
    private readonly random: Random,
  ) {}

  /** Vertices of the axis near one, not in the skeleton; near ones are likelier. */
  private around(v: number, { places, among }: Draw): number[] {
    const near = breadthFirst(this.domain.graph, v, among).filter((u) => !this.complex.has([u]));
    if (near.length === 0) return [];
    const picks = Array.from({ length: places }, () => near[Math.floor(near.length * this.random() ** 2)]);
    return [...new Set(picks)];
  }

  /** Send some vertices to one place. */
  private gather(vertices: number[], to: number): Move {
    const { domain, complex } = this;
    return {
      edit: contraction(complex, vertices, to),
      relies: [...vertices, to],
      isClear: () => sweepsClear(domain, complex, vertices, to),
    };
  }

  private extend(list: Simplex[], relies: number[], remove: Simplex[] = []): Move {
    return { edit: { remove, add: this.complex.adding(list) }, relies };
  }

  /** Merge with a neighbour: onto it, or somewhere between. */
  private *merges(): Generator<Move> {
    const { domain, complex, a } = this;
    for (const b of complex.neighbours(a)) {
      const onto = this.gather([a, b], b);
      if (satisfiesLink(complex, a, b)) {
        yield onto;
        for (const to of this.around(this.middle(b), MERGE)) yield this.gather([a, b], to);
      } else if (onto.edit.add.every((s) => domain.holds(s)) && onto.isClear!()) {
        const edit = thinned(domain, complex, onto.edit);
        if (edit) yield { edit, relies: complex.vertices() };
      }
    }
  }

  /** Flip the side between two faces, or span two edges with a face. No move tears a sheet open. */
  private *faceMoves(): Generator<Move> {
    const { complex, a } = this, neighbours = complex.neighbours(a);
    for (const b of neighbours) {
      const edge = simplexOf(a, b), faces = complex.facesOn(edge);
      const [c, d] = faces.map((face) => face.find((v) => v !== a && v !== b)!);
      if (faces.length === 2 && !complex.has(simplexOf(c, d))) {
        yield this.extend([simplexOf(a, c, d), simplexOf(b, c, d)], [a, b, c, d], [edge, ...faces]);
      }
      for (const other of neighbours) {
        if (b < other && !complex.has([b, other])) yield this.extend([simplexOf(a, b, other)], [a, b, other]);
      }
    }
  }

  /** The vertex of the axis nearest the middle of the edge to b. */
  private middle(b: number): number {
    return this.domain.project(lerp(this.domain.point(this.a), this.domain.point(b), 0.5));
  }

  /** Bend the edge to b at a new vertex. */
  private split(b: number, p: number): Move {
    const { domain, complex, a } = this, old = [simplexOf(a, b), ...complex.facesOn([a, b])];
    const halves = old.flatMap((s) => [a, b].map((end) => simplexOf(p, ...s.filter((v) => v !== end))));
    return { ...this.extend(halves, [a, b, p], old), isClear: () => domain.sweeps(a, p, b) };
  }

  /** Reach a new vertex: by a new edge, by moving there, by bending an edge, or as the tip of a face. */
  private *growths(p: number): Generator<Move> {
    const { complex, a } = this;
    yield this.extend([simplexOf(a, p)], [a, p]);
    yield this.gather([a], p);
    for (const b of complex.neighbours(a)) {
      yield this.extend([simplexOf(a, b, p)], [a, b, p]);
      yield this.split(b, p);
    }
  }

  /** A branch of as few edges as will follow a path of the axis that starts at this vertex. */
  private *branch(path: readonly number[]): Generator<Move> {
    const edges: Simplex[] = [], bends = [this.a];
    for (let from = 0; from < path.length - 1;) {
      let to = from + 1;
      while (to + 1 < path.length && this.domain.holds(simplexOf(path[from], path[to + 1]))) to++;
      edges.push(simplexOf(path[from], path[to]));
      bends.push(path[to]);
      from = to;
    }
    if (edges.length > 1) yield this.extend(edges, bends);
  }

  /** `paths` lead from the vertex, through its own cell, to balls that touch surface that is served badly. */
  *all(paths: readonly (readonly number[])[]): Generator<Move> {
    yield* this.merges();
    yield* this.faceMoves();
    for (const to of this.around(this.a, SHIFT)) yield this.gather([this.a], to);
    for (const b of this.complex.neighbours(this.a)) {
      for (const p of this.around(this.middle(b), SPLIT)) yield this.split(b, p);
    }
    for (const path of paths) {
      yield* this.branch(path);
      for (const p of this.around(path.at(-1)!, GROWTH)) yield* this.growths(p);
    }
  }
}
