/** Local separators (Bærentzen and Rotenberg 2021): vertex sets whose removal parts their own neighbourhood. */
import type { Checkpoint } from "../../base/progress.ts";
import type { Random } from "../../base/random.ts";
import type { Graph } from "../../geometry/graph.ts";
import { length3, pointAt } from "../../geometry/vector.ts";

interface Separator {
  vertices: number[];
  /** The size of its frontier's smallest part over that of the largest. */
  quality: number;
}

const LEAST_QUALITY = 0.09;
/** States of a vertex. One in the frontier has the number of its part instead, from 1. */
const UNSEEN = 0, ABSORBED = -1, UNLABELLED = -2;

class Grower {
  private readonly state: Int32Array;
  private frontier: number[] = [];
  private partSizes: number[] = [];
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly queue: Int32Array;
  private readonly absorbed: Int32Array;
  /** A ball round the absorbed vertices. */
  private readonly centre = new Float64Array(3);
  private radius = 0;
  /** Vertices absorbed so far, from all seeds. */
  steps = 0;

  constructor(private readonly positions: Float64Array, private readonly graph: Graph) {
    const count = positions.length / 3;
    this.state = new Int32Array(count);
    this.marks = new Int32Array(count);
    this.queue = new Int32Array(count);
    this.absorbed = new Int32Array(count);
  }

  private enter(v: number, part: number): void {
    this.state[v] = part;
    this.partSizes[part]++;
    this.frontier.push(v);
  }

  private distanceFromCentre(v: number): number {
    const { positions: p, centre } = this;
    return length3(p[3 * v] - centre[0], p[3 * v + 1] - centre[1], p[3 * v + 2] - centre[2]);
  }

  /** Takes from the frontier its vertex nearest to the ball's centre. */
  private takeNearest(): number {
    const { frontier, positions: p, centre } = this, x = centre[0], y = centre[1], z = centre[2];
    let nearest = 0, least = Infinity;
    for (let i = 0; i < frontier.length; i++) {
      const at = 3 * frontier[i], dx = p[at] - x, dy = p[at + 1] - y, dz = p[at + 2] - z;
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared >= least) continue;
      least = squared;
      nearest = i;
    }
    const v = frontier[nearest];
    frontier[nearest] = frontier[frontier.length - 1];
    frontier.pop();
    return v;
  }

  /** Grows the ball just enough to hold v too. */
  private enclose(v: number): void {
    const away = this.distanceFromCentre(v), growth = (away - this.radius) / 2;
    if (growth <= 0) return;
    for (let k = 0; k < 3; k++) this.centre[k] += (this.positions[3 * v + k] - this.centre[k]) * growth / away;
    this.radius += growth;
  }

  /** Rewrites `from` as `to` in the piece of `labels` that holds `start`, and returns that piece's size. */
  private flood(labels: Int32Array, start: number, from: number, to: number): number {
    const { queue, graph: { starts, neighbours } } = this;
    let size = 1;
    labels[queue[0] = start] = to;
    for (let head = 0; head < size; head++) {
      for (let i = starts[queue[head]], end = starts[queue[head] + 1]; i < end; i++) {
        if (labels[neighbours[i]] === from) labels[queue[size++] = neighbours[i]] = to;
      }
    }
    return size;
  }

  private labelParts(): void {
    const { state, frontier } = this;
    for (const v of frontier) state[v] = UNLABELLED;
    this.partSizes = [0];
    for (const v of frontier) {
      if (state[v] === UNLABELLED) this.partSizes.push(this.flood(state, v, UNLABELLED, this.partSizes.length));
    }
  }

  /** The parts need labelling anew only if v's free neighbours fall apart, or a new one touches another part. */
  private absorb(v: number): void {
    const { state, marks, graph: { starts, neighbours } } = this, part = state[v], mark = ++this.mark;
    let free = 0, some = -1, joins = false;
    state[v] = ABSORBED;
    this.partSizes[part]--;
    this.enclose(v);
    for (let i = starts[v]; i < starts[v + 1]; i++) {
      const u = neighbours[i];
      if (state[u] === ABSORBED) continue;
      marks[some = u] = mark;
      free++;
      if (state[u] !== UNSEEN) continue;
      this.enter(u, part);
      if (this.partSizes.length === 2) continue;
      for (let j = starts[u]; j < starts[u + 1]; j++) {
        joins ||= state[neighbours[j]] > 0 && state[neighbours[j]] !== part;
      }
    }
    if (joins || (free > 1 && this.flood(marks, some, mark, 0) < free)) this.labelParts();
  }

  /** 0 while the frontier is in one part. */
  private quality(): number {
    let least = Infinity, most = 0;
    for (const size of this.partSizes) {
      if (size > 0 && size < least) least = size;
      if (size > most) most = size;
    }
    return most < this.frontier.length ? least / most : 0;
  }

  /** The one part that v touches, or 0 if it touches none or several. */
  private onlyPartAt(v: number): number {
    const { state, graph: { starts, neighbours } } = this;
    let only = 0;
    for (let i = starts[v]; i < starts[v + 1]; i++) {
      const part = state[neighbours[i]];
      if (part <= 0) continue;
      if (only > 0 && part !== only) return 0;
      only = part;
    }
    return only;
  }

  /** The absorbed vertices, farthest first: a counting sort with as many distances as vertices. */
  private farthestFirst(count: number): Int32Array {
    const { absorbed, queue: ranks } = this, starts = new Int32Array(count + 1), sorted = new Int32Array(count);
    const perUnit = (count - 1) / (this.radius || 1);
    for (let i = 0; i < count; i++) {
      ranks[i] = Math.max(count - 1 - perUnit * this.distanceFromCentre(absorbed[i]), 0);
      starts[ranks[i] + 1]++;
    }
    for (let rank = 0; rank < count; rank++) starts[rank + 1] += starts[rank];
    for (let i = 0; i < count; i++) sorted[starts[ranks[i]]++] = absorbed[i];
    return sorted;
  }

  /** In turn, a vertex that touches only one part joins it, until there is no such vertex. */
  private thin(vertices: Int32Array): number[] {
    let left = vertices.length;
    for (let before = Infinity; left < before;) {
      before = left;
      left = 0;
      for (let i = 0; i < before; i++) {
        const part = this.onlyPartAt(vertices[i]);
        if (part > 0) this.state[vertices[i]] = part;
        else vertices[left++] = vertices[i];
      }
    }
    return Array.from(vertices.subarray(0, left));
  }

  /** There is none if the seed's whole component is absorbed before its frontier splits. */
  separatorFrom(seed: number): Separator | undefined {
    this.state.fill(UNSEEN);
    this.frontier = [];
    this.radius = 0;
    this.centre.set(pointAt(this.positions, seed));
    this.partSizes = [0, 0];
    this.enter(seed, 1);
    for (let count = 0; this.frontier.length > 0;) {
      const v = this.takeNearest();
      this.absorbed[count++] = v;
      this.steps++;
      this.absorb(v);
      const quality = this.quality();
      if (quality >= LEAST_QUALITY) return { vertices: this.thin(this.farthestFirst(count)), quality };
    }
    return undefined;
  }
}

/**
 * Visits the vertices in shuffled order, and seeds one that lies in k separators already with probability 2⁻ᵏ. Stops
 * early once `maxSteps` vertices have been absorbed in all.
 */
export async function findSeparators(
  positions: Float64Array,
  graph: Graph,
  random: Random,
  maxSteps: number,
  checkpoint?: Checkpoint,
): Promise<{ separators: Separator[]; visited: number }> {
  const count = positions.length / 3, keys = new Float64Array(count).map(random), uses = new Uint32Array(count);
  const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  const grower = new Grower(positions, graph), separators: Separator[] = [];
  for (const [i, seed] of order.entries()) {
    if (grower.steps >= maxSteps) return { separators, visited: i };
    if (i % 8 === 0) await checkpoint?.(i / count);
    const separator = random() < 2 ** -uses[seed] && grower.separatorFrom(seed);
    if (!separator) continue;
    separators.push(separator);
    for (const v of separator.vertices) uses[v]++;
  }
  return { separators, visited: count };
}

/** Disjoint separators, taken greedily by quality / (1 + the summed quality of those that overlap it). */
export function packSeparators(separators: readonly Separator[], vertexCount: number): number[][] {
  const through = Array.from({ length: vertexCount }, (): number[] => []);
  const met = new Int32Array(separators.length).fill(-1);
  separators.forEach(({ vertices }, i) => vertices.forEach((v) => through[v].push(i)));
  const worth = separators.map(({ vertices, quality }, i) => {
    let overlap = 0;
    met[i] = i;
    for (const v of vertices) {
      for (const j of through[v]) {
        if (met[j] !== i) overlap += separators[j].quality;
        met[j] = i;
      }
    }
    return quality / (1 + overlap);
  });
  const taken = new Uint8Array(vertexCount), packed: number[][] = [];
  for (const i of [...worth.keys()].sort((a, b) => worth[b] - worth[a])) {
    const { vertices } = separators[i];
    if (vertices.some((v) => taken[v])) continue;
    for (const v of vertices) taken[v] = 1;
    packed.push(vertices);
  }
  return packed;
}
