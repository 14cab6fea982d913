import { Halfedges } from "./halfedges.ts";
import { type Triple, twinHalfedges } from "./mesh.ts";

const REMOVED = -1;

/** `Array.from` takes five times as long. */
function listOf(numbers: ArrayLike<number>): number[] {
  const list: number[] = [];
  for (let i = 0; i < numbers.length; i++) list.push(numbers[i] | 0);
  return list;
}

/** The connectivity of a closed triangle mesh under local edits. Triangle numbers are never reused. */
export class HalfedgeMesh extends Halfedges<number[]> {
  /** Some half-edge that leaves each vertex. */
  private readonly leaving: number[];

  constructor(triangles: ArrayLike<number>, vertexCount: number) {
    super(listOf(triangles), listOf(twinHalfedges(triangles, vertexCount)));
    this.leaving = new Array(vertexCount).fill(-1);
    for (let h = 0; h < this.corners.length; h++) this.leaving[this.corners[h]] = h;
  }

  /** One more than the greatest triangle number so far. */
  get end(): number {
    return this.corners.length / 3;
  }

  holds(t: number): boolean {
    return this.corners[3 * t] !== REMOVED;
  }

  triangle(t: number): Triple {
    return [this.corners[3 * t], this.corners[3 * t + 1], this.corners[3 * t + 2]];
  }

  triangles(): number[] {
    return this.corners.filter((v) => v !== REMOVED);
  }

  /** The half-edges that leave a vertex, counter-clockwise. */
  fan(v: number): number[] {
    return this.around(this.leaving[v]);
  }

  /** The half-edge from a to b, or −1. */
  between(a: number, b: number): number {
    return this.fan(a).find((h) => this.head(h) === b) ?? -1;
  }

  /** Swaps some triangles for others with the same boundary. Returns the new triangles' numbers. */
  replace(old: readonly number[], made: readonly Triple[]): number[] {
    const { corners, twins } = this, start = corners.length, open: number[] = [];
    for (const t of old) {
      for (let h = 3 * t; h < 3 * t + 3; h++) if (!old.includes(twins[h] / 3 | 0)) open.push(twins[h]);
    }
    for (const t of old) corners[3 * t] = corners[3 * t + 1] = corners[3 * t + 2] = REMOVED;
    for (const [a, b, c] of made) {
      corners.push(a, b, c);
      twins.push(-1, -1, -1);
    }
    for (let h = start; h < corners.length; h++) {
      const from = corners[h], to = this.head(h), other = open.find((g) => corners[g] === to && this.head(g) === from);
      this.leaving[from] = h;
      if (other === undefined) open.push(h);
      else [twins[h], twins[other]] = [other, h];
    }
    return made.map((_, i) => start / 3 + i);
  }

  splitTriangle(t: number, v: number): number[] {
    const [a, b, c] = this.triangle(t);
    return this.replace([t], [[a, b, v], [b, c, v], [c, a, v]]);
  }

  splitEdge(h: number, v: number): number[] {
    const [a, b, c, d] = this.quad(h);
    return this.replace(this.wings(h), [[c, a, v], [b, c, v], [d, b, v], [a, d, v]]);
  }

  /** The triangles that flipping an edge would give; none if the other diagonal is an edge already. */
  flipped(h: number): Triple[] | undefined {
    const [a, b, c, d] = this.quad(h);
    return this.canFlip(h) ? [[a, d, c], [d, b, c]] : undefined;
  }

  /** The triangles that would replace the fan of h's tail when it slides onto h's head; none if that would pinch. */
  collapsed(h: number): Triple[] | undefined {
    if (!this.canCollapse(h)) return undefined;
    const [a, b] = this.quad(h), fan = this.fan(a);
    return fan.filter((g) => this.head(g) !== b && this.apex(g) !== b).map((g) => [b, this.head(g), this.apex(g)]);
  }
}
