import { nextHalfedge, previousHalfedge, twinHalfedges } from "./mesh.ts";

export type Triple = [number, number, number];

const REMOVED = -1;

/** The connectivity of a closed triangle mesh under local edits. Triangle numbers are never reused. */
export class HalfedgeMesh {
  /** The vertex that each half-edge leaves. */
  readonly corners: number[];
  readonly twins: number[];
  /** Some half-edge that leaves each vertex. */
  private readonly leaving: number[];

  constructor(triangles: ArrayLike<number>, vertexCount: number) {
    this.corners = Array.from(triangles);
    this.twins = Array.from(twinHalfedges(triangles, vertexCount));
    this.leaving = new Array(vertexCount).fill(-1);
    this.corners.forEach((v, h) => this.leaving[v] = h);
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

  head(h: number): number {
    return this.corners[nextHalfedge(h)];
  }

  /** The corner of the half-edge's triangle that is not on it. */
  apex(h: number): number {
    return this.corners[previousHalfedge(h)];
  }

  /** The half-edges that leave a vertex, counter-clockwise. */
  fan(v: number): number[] {
    const fan: number[] = [];
    let h = this.leaving[v];
    do {
      fan.push(h);
      h = this.twins[previousHalfedge(h)];
    } while (h !== fan[0]);
    return fan;
  }

  /** The half-edge from a to b, or −1. */
  between(a: number, b: number): number {
    return this.fan(a).find((h) => this.head(h) === b) ?? -1;
  }

  /** Swaps some triangles for others with the same outline. Returns the new triangles' numbers. */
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
      else twins[twins[h] = other] = h;
    }
    return made.map((_, i) => start / 3 + i);
  }

  splitTriangle(t: number, v: number): number[] {
    const [a, b, c] = this.triangle(t);
    return this.replace([t], [[a, b, v], [b, c, v], [c, a, v]]);
  }

  //      c
  //    ↙   ↖
  //   a ──h→ b
  //    ↘   ↗
  //      d
  quad(h: number): [a: number, b: number, c: number, d: number] {
    return [this.corners[h], this.head(h), this.apex(h), this.apex(this.twins[h])];
  }

  /** The two triangles on an edge. */
  wings(h: number): [number, number] {
    return [h / 3 | 0, this.twins[h] / 3 | 0];
  }

  splitEdge(h: number, v: number): number[] {
    const [a, b, c, d] = this.quad(h);
    return this.replace(this.wings(h), [[c, a, v], [b, c, v], [d, b, v], [a, d, v]]);
  }

  /** The triangles that flipping an edge would give; none if the other diagonal is an edge already. */
  flipped(h: number): Triple[] | undefined {
    const [a, b, c, d] = this.quad(h);
    return c === d || this.between(c, d) >= 0 ? undefined : [[a, d, c], [d, b, c]];
  }

  /** The triangles that would replace the fan of h's tail when it slides onto h's head; none if that would pinch. */
  collapsed(h: number): Triple[] | undefined {
    const [a, b] = this.quad(h), ring = this.fan(b).map((g) => this.head(g)), fan = this.fan(a);
    if (fan.filter((g) => ring.includes(this.head(g))).length !== 2 || fan.length + ring.length < 7) return undefined;
    return fan.filter((g) => this.head(g) !== b && this.apex(g) !== b).map((g) => [b, this.head(g), this.apex(g)]);
  }
}
