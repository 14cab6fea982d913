import { type MedialMesh, type Simplex, simplexOf, simplices } from "./medial_mesh.ts";

/** Simplices to take out of a complex and to put in. The complex holds all their sides before and after. */
export interface Edit {
  remove: Simplex[];
  add: Simplex[];
}

export type SimplexKey = number | string;

const KEY_BASE = 2 ** 17;

/** A map key for a simplex: a number where it fits one, for speed. */
export function keyOf(s: Simplex): SimplexKey {
  if (s[s.length - 1] >= KEY_BASE) return s.join();
  return s.length === 1 ? s[0] : s[0] + KEY_BASE * (s.length === 2 ? s[1] : s[1] + KEY_BASE * s[2]);
}

/** The simplices one dimension down. */
export function sidesOf(s: Simplex): Simplex[] {
  return s.length === 3 ? [[s[0], s[1]], [s[1], s[2]], [s[0], s[2]]] : s.length === 2 ? [[s[0]], [s[1]]] : [];
}

/** Each simplex once, in order of first appearance. */
export function distinct(list: Iterable<Simplex>): Simplex[] {
  const byKey = new Map<SimplexKey, Simplex>();
  for (const s of list) byKey.set(keyOf(s), s);
  return [...byKey.values()];
}

/** A simplicial 2-complex that can be edited, on the vertex numbers of some medial mesh. */
export class Complex {
  private readonly all = new Map<SimplexKey, Simplex>();
  private readonly stars = new Map<number, Simplex[]>();

  /** The smallest complex that holds the given simplices. */
  constructor(list: Iterable<Simplex> = []) {
    for (const s of list) this.insert(s);
  }

  static of({ radii, edges, faces }: MedialMesh): Complex {
    return new Complex([...Array.from(radii, (_, v) => [v]), ...simplices(edges, 2), ...simplices(faces, 3)]);
  }

  has(s: Simplex): boolean {
    return this.all.has(keyOf(s));
  }

  simplices(): Simplex[] {
    return [...this.all.values()];
  }

  vertices(): number[] {
    return [...this.stars.keys()];
  }

  /** The simplices that hold a vertex, itself included. */
  star(v: number): readonly Simplex[] {
    return this.stars.get(v) ?? [];
  }

  neighbours(v: number): number[] {
    return this.star(v).filter((s) => s.length === 2).map(([a, b]) => a === v ? b : a);
  }

  facesOn(edge: Simplex): Simplex[] {
    const b = edge[1];
    return this.star(edge[0]).filter((s) => s.length === 3 && (s[0] === b || s[1] === b || s[2] === b));
  }

  /** The simplices that carry a primitive: all but the sides of faces. */
  elements(): Simplex[] {
    return this.simplices().filter((s) => s.length !== 2 || this.facesOn(s).length === 0);
  }

  /** Adds a simplex with its sides. */
  insert(s: Simplex): void {
    if (this.has(s)) return;
    for (const side of sidesOf(s)) this.insert(side);
    this.all.set(keyOf(s), s);
    if (s.length === 1) this.stars.set(s[0], []);
    for (const v of s) this.stars.get(v)!.push(s);
  }

  /** Takes out a vertex with all that holds it. */
  removeVertex(v: number): void {
    this.apply({ remove: [...this.star(v)], add: [] });
  }

  apply({ remove, add }: Edit): void {
    for (const s of remove) {
      const held = this.all.get(keyOf(s));
      this.all.delete(keyOf(s));
      if (s.length === 1) this.stars.delete(s[0]);
      for (const v of s) if (this.stars.has(v)) this.stars.set(v, this.star(v).filter((other) => other !== held));
    }
    for (const s of add) this.insert(s);
  }

  /** The edit that adds these simplices and whichever of their sides are missing. */
  adding(list: readonly Simplex[]): Simplex[] {
    const sides = list.flatMap(sidesOf);
    return distinct([...sides.flatMap(sidesOf), ...sides, ...list]).filter((s) => !this.has(s));
  }

  /** The complex as a mesh of its own. Vertex i of it is `vertices[i]` of `balls`. */
  toMesh(balls: Pick<MedialMesh, "positions" | "radii">, vertices: readonly number[] = this.vertices()): MedialMesh {
    return subMesh(balls, vertices, this.all.values());
  }
}

/** The mesh of some vertices of `balls` and some simplices on them, whose sides must be listed too. */
export function subMesh(
  balls: Pick<MedialMesh, "positions" | "radii">,
  vertices: readonly number[],
  list: Iterable<Simplex>,
): MedialMesh {
  const index = new Uint32Array(balls.radii.length), edges: number[] = [], faces: number[] = [];
  vertices.forEach((v, i) => index[v] = i);
  for (const s of list) {
    if (s.length === 2) edges.push(Math.min(index[s[0]], index[s[1]]), Math.max(index[s[0]], index[s[1]]));
    if (s.length === 3) faces.push(...simplexOf(index[s[0]], index[s[1]], index[s[2]]));
  }
  return {
    positions: new Float64Array(3 * vertices.length).map((_, i) => balls.positions[3 * vertices[i / 3 | 0] + i % 3]),
    radii: Float64Array.from(vertices, (v) => balls.radii[v]),
    edges: new Uint32Array(edges),
    faces: new Uint32Array(faces),
  };
}
