/** Q-MAT's simplification: the cheapest edge of a medial mesh collapses, again and again. */
import FlatQueue from "flatqueue";
import type { Checkpoint } from "../../base/progress.ts";
import { Complex } from "../../geometry/complex.ts";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type MedialMesh, simplexOf } from "../../geometry/medial_mesh.ts";
import { counting } from "../../geometry/mesh.ts";
import { distance, distanceAt, length3, lerp, pointAt } from "../../geometry/vector.ts";
import { minimiseQuadric, QUADRIC_SIZE, quadricError, slabQuadrics, stability } from "./slab_quadrics.ts";

/** Added to the quadric, so that among edges of no error the spikes go first. */
const BASE_COST = 1e-5;
/** A minimum beyond this many edge lengths from the middle has slid along a wedge, whose planes hardly hold it. */
const FARTHEST = 0.5;

/** It is out of date if either end has changed since `time`. */
interface Candidate {
  a: number;
  b: number;
  time: number;
}

function remove<T>(list: T[], item: T): void {
  list[list.indexOf(item)] = list[list.length - 1];
  list.pop();
}

class Collapser {
  private readonly positions: Float64Array;
  private readonly radii: Float64Array;
  private readonly quadrics: Float64Array;
  private readonly neighbours: number[][];
  /** The faces at each vertex. A face is one array, shared by its three corners. */
  private readonly fans: number[][][];
  /** The number of the collapse that last changed each vertex, or Infinity once it is gone. */
  private readonly changedAt: Float64Array;
  private readonly queue = new FlatQueue<Candidate>();
  private readonly sum = new Float64Array(QUADRIC_SIZE);
  private readonly ball = new Float64Array(4);
  /** Each collapse so far: b went into a, which became this ball. */
  private readonly history: { a: number; b: number; ball: number[] }[] = [];

  constructor(private readonly medial: MedialMesh, private readonly pinned: ReadonlySet<number>) {
    const { edges, faces } = medial;
    this.positions = medial.positions.slice();
    this.radii = medial.radii.slice();
    this.quadrics = slabQuadrics(medial);
    this.changedAt = new Float64Array(this.radii.length);
    this.neighbours = Array.from(this.radii, () => []);
    this.fans = Array.from(this.radii, () => []);
    edges.forEach((v, i) => this.neighbours[v].push(edges[i ^ 1]));
    for (let h = 0; h < faces.length; h += 3) {
      const face = [faces[h], faces[h + 1], faces[h + 2]];
      for (const v of face) this.fans[v].push(face);
    }
    for (let i = 0; i < edges.length; i += 2) this.offer(edges[i], edges[i + 1]);
  }

  /** Sets `ball` to the one at share t of the way from a to b, and returns its error. */
  private placeBetween(a: number, b: number, t: number): number {
    const { positions, radii, ball } = this;
    for (let k = 0; k < 3; k++) ball[k] = (1 - t) * positions[3 * a + k] + t * positions[3 * b + k];
    ball[3] = (1 - t) * radii[a] + t * radii[b];
    return quadricError(this.sum, ball);
  }

  /** Sets `ball` to the one that would replace the edge, and returns its error. Only a may be pinned. */
  private place(a: number, b: number): number {
    const { positions: p, quadrics, sum, ball } = this;
    for (let i = 0; i < QUADRIC_SIZE; i++) sum[i] = quadrics[QUADRIC_SIZE * a + i] + quadrics[QUADRIC_SIZE * b + i];
    if (this.pinned.has(a)) return this.placeBetween(a, b, 0);
    if (minimiseQuadric(sum, ball) && ball[3] > 0) {
      const x = (p[3 * a] + p[3 * b]) / 2, y = (p[3 * a + 1] + p[3 * b + 1]) / 2, z = (p[3 * a + 2] + p[3 * b + 2]) / 2;
      if (length3(ball[0] - x, ball[1] - y, ball[2] - z) <= FARTHEST * distanceAt(p, a, b)) {
        return quadricError(sum, ball);
      }
    }
    const atA = this.placeBetween(a, b, 0), atB = this.placeBetween(a, b, 1), middle = this.placeBetween(a, b, 0.5);
    return middle <= Math.min(atA, atB) ? middle : this.placeBetween(a, b, atA <= atB ? 0 : 1);
  }

  private offer(a: number, b: number): void {
    if (this.pinned.has(b)) return this.pinned.has(a) ? undefined : this.offer(b, a);
    const tau = stability(distanceAt(this.positions, a, b), this.radii[a] - this.radii[b]);
    const cost = (Math.max(this.place(a, b), 0) + BASE_COST) * tau * tau;
    this.queue.push({ a, b, time: this.history.length }, cost);
  }

  private hasFace(a: number, b: number, c: number): boolean {
    return this.fans[a].some((face) => face.includes(b) && face.includes(c));
  }

  /** Whether the edge is one of three round a hole. A gap whose middle the balls cover is only a flaw of sampling. */
  private closesHole(a: number, b: number): boolean {
    return this.neighbours[a].some((c) => {
      if (!this.neighbours[b].includes(c) || this.hasFace(a, b, c)) return false;
      const corners = [a, b, c].map((v) => pointAt(this.positions, v));
      const middle = lerp(corners[0], lerp(corners[1], corners[2], 0.5), 2 / 3);
      return [a, b, c].every((v, k) => distance(corners[k], middle) > this.radii[v]);
    });
  }

  private merge(a: number, b: number): void {
    const { neighbours, fans } = this;
    this.place(a, b);
    for (let k = 0; k < 3; k++) this.positions[3 * a + k] = this.ball[k];
    this.radii[a] = this.ball[3];
    this.quadrics.set(this.sum, QUADRIC_SIZE * a);
    for (const face of fans[b]) {
      const k = face.indexOf(b), u = face[(k + 1) % 3], v = face[(k + 2) % 3];
      if (u === a || v === a || this.hasFace(a, u, v)) {
        remove(fans[u], face);
        remove(fans[v], face);
      } else {
        face[k] = a;
        fans[a].push(face);
      }
    }
    for (const v of neighbours[b]) {
      remove(neighbours[v], b);
      if (v === a || neighbours[a].includes(v)) continue;
      neighbours[a].push(v);
      neighbours[v].push(a);
    }
    this.changedAt[a] = this.history.push({ a, b, ball: [...this.ball] });
    this.changedAt[b] = Infinity;
    for (const v of neighbours[a]) this.offer(a, v);
  }

  /** Collapses the cheapest edge that may go, and tells whether there was one. */
  private step(): boolean {
    for (let next = this.queue.pop(); next; next = this.queue.pop()) {
      const { a, b, time } = next;
      if (this.changedAt[a] > time || this.changedAt[b] > time || this.closesHole(a, b)) continue;
      this.merge(a, b);
      return true;
    }
    return false;
  }

  /** Collapses edges until none may go. */
  async run(checkpoint?: Checkpoint): Promise<void> {
    const { history, radii } = this;
    while (this.step()) if (history.length % 1024 === 0) await checkpoint?.(history.length / radii.length);
  }

  /** The mesh after the first collapses. Only those pieces remain whose vertices `keeps` accepts. */
  after(collapses: number, keeps: (v: number) => boolean = () => true): MedialMesh {
    const { edges, faces } = this.medial, positions = this.medial.positions.slice(), radii = this.medial.radii.slice();
    const done = this.history.slice(0, collapses), heirs = counting(radii.length), complex = new Complex();
    for (const { a, ball } of done) [positions[3 * a], positions[3 * a + 1], positions[3 * a + 2], radii[a]] = ball;
    for (const { a, b } of done.reverse()) heirs[b] = heirs[a];
    heirs.forEach((heir, v) => heir === v && keeps(v) && complex.insert([v]));
    for (let i = 0; i < edges.length; i += 2) {
      const a = heirs[edges[i]], b = heirs[edges[i + 1]];
      if (a !== b && keeps(a)) complex.insert(simplexOf(a, b));
    }
    for (let h = 0; h < faces.length; h += 3) {
      const a = heirs[faces[h]], b = heirs[faces[h + 1]], c = heirs[faces[h + 2]];
      if (a !== b && b !== c && c !== a && keeps(a)) complex.insert(simplexOf(a, b, c));
    }
    return complex.toMesh({ positions, radii });
  }
}

/** Collapses all that may go. Gives the mesh as it was at a count of vertices, or at the end if it never had so few. */
export async function collapseFully(
  medial: MedialMesh,
  checkpoint?: Checkpoint,
): Promise<(vertices: number) => MedialMesh> {
  const collapser = new Collapser(medial, new Set());
  await collapser.run(checkpoint);
  return (vertices) => collapser.after(Math.max(medial.radii.length - vertices, 0));
}

/** Collapses all else into the pinned balls, which neither move nor merge. A piece without one is left out. */
export async function collapseOnto(
  medial: MedialMesh,
  pins: readonly number[],
  checkpoint?: Checkpoint,
): Promise<MedialMesh> {
  const { radii, edges } = medial;
  const collapser = new Collapser(medial, new Set(pins));
  const pieces = new DisjointSets(radii.length);
  for (let i = 0; i < edges.length; i += 2) pieces.union(edges[i], edges[i + 1]);
  const pinnedPieces = new Set(pins.map((v) => pieces.find(v)));
  await collapser.run(checkpoint);
  return collapser.after(Infinity, (v) => pinnedPieces.has(pieces.find(v)));
}
