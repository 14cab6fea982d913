/** The Delaunay tetrahedralisation, by Bowyer–Watson insertion on exact predicates. The insertion is in `delaunay_kernel.as`. */
import { insphere, orient3d } from "robust-predicates";
import type { Checkpoint } from "../base/progress.ts";
import { hash32 } from "../base/random.ts";
import { KERNEL } from "./delaunay_kernel.ts";
import { type Bounds, bounds } from "./mesh.ts";
import { spatialOrder } from "./spatial_order.ts";
import { addScaled, lerp, type Vec3 } from "./vector.ts";

export interface Tetrahedralisation {
  /** The given points, and last of all four far ones whose tetrahedron holds them all. */
  positions: Float64Array;
  /** Four vertices for each tetrahedron, in the order for which `orient3d` is positive. */
  tetrahedra: Int32Array;
  /** The tetrahedron across the face opposite each vertex, or −1. */
  neighbours: Int32Array;
}

/** The enclosing points lie this many box sizes away. */
const FAR = 100;
const ENCLOSING: Vec3[] = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]];
/** A tetrahedron's words in the kernel, and where its neighbours and the next new one are. Its corners come first. */
const WORDS = 10, NEIGHBOURS = 4, NEXT = 9;

const compiled = new WebAssembly.Module(Uint8Array.fromBase64(KERNEL));

/** A tetrahedralisation that takes its points one at a time. */
export class Delaunay {
  /** A view of the kernel's memory, which an insertion may replace. */
  positions!: Float64Array;
  private words!: Int32Array;
  private readonly memory: WebAssembly.Memory;
  private readonly kernel: Record<string, (...values: number[]) => number>;

  /** It has room for `capacity` points, all in or near a box. With a `rounding` of Infinity, `conflicts` decides all. */
  constructor({ min, max, size }: Bounds, private readonly capacity: number, rounding: number = 1e-14) {
    const memory = this.memory = new WebAssembly.Memory({ initial: 2 + (24 * capacity >>> 16) });
    const env = { memory, isBeyond: this.isBeyond.bind(this), conflicts: this.conflicts.bind(this) };
    this.kernel = new WebAssembly.Instance(compiled, { env }).exports as typeof this.kernel;
    this.kernel.begin(capacity + 4, rounding);
    this.renewViews();
    const corners = ENCLOSING.flatMap((corner) => addScaled(lerp(min, max, 0.5), corner, FAR * (size || 1)));
    this.positions.set(corners, 3 * capacity);
  }

  /** A view is empty once the memory has grown. */
  private renewViews(): void {
    if (this.words?.length) return;
    this.positions = new Float64Array(this.memory.buffer, 0, 3 * (this.capacity + 4));
    this.words = new Int32Array(this.memory.buffer, this.positions.byteLength);
  }

  /** Vertex k of tetrahedron t. */
  corner(t: number, k: number): number {
    return this.words[WORDS * t + k];
  }

  /** The tetrahedron across the face opposite that vertex, or −1. */
  across(t: number, k: number): number {
    return this.words[WORDS * t + NEIGHBOURS + k];
  }

  protected cornersOf(t: number): number[] {
    this.renewViews();
    return [this.corner(t, 0), this.corner(t, 1), this.corner(t, 2), this.corner(t, 3)];
  }

  private coordinatesOf(vertices: readonly number[]): number[] {
    const x = this.positions, found: number[] = [];
    for (const v of vertices) found.push(x[3 * v], x[3 * v + 1], x[3 * v + 2]);
    return found;
  }

  private isBeyond(t: number, k: number, p: number): boolean {
    return orient3d(...this.coordinatesOf(this.cornersOf(t).with(k, p)) as Parameters<typeof orient3d>) < 0;
  }

  /** Whether point p lies inside the circumsphere of tetrahedron t. */
  protected conflicts(t: number, p: number): boolean {
    return insphere(...this.coordinatesOf([...this.cornersOf(t), p]) as Parameters<typeof insphere>) < 0;
  }

  /** Returns the new tetrahedra. A point that repeats an earlier one conflicts with nothing, and is left out. */
  insert(p: number, position: Vec3, near: number): number[] {
    this.positions.set(position, 3 * p);
    const first = this.kernel.insert(p, near), made: number[] = [];
    this.renewViews();
    for (let t = first; t >= 0; t = this.words[WORDS * t + NEXT]) made.push(t);
    return made;
  }

  /** Inserts the first points, in a good order. */
  async insertAll(points: Float64Array, checkpoint?: Checkpoint): Promise<void> {
    const order = insertionOrder(points);
    this.positions.set(points);
    for (let i = 0; i < order.length; i++) {
      if (i % 2048 === 0) await checkpoint?.(i / order.length);
      this.kernel.insert(order[i], -1);
    }
    this.renewViews();
  }

  /** Until `finish`, some numbers below this one are unused. */
  get end(): number {
    return this.kernel.end();
  }

  holds(t: number): boolean {
    return this.corner(t, 0) >= 0;
  }

  centreOf(t: number): Vec3 {
    return circumcentre({ positions: this.positions, tetrahedra: this.words }, t, WORDS);
  }

  finish(): Tetrahedralisation {
    const { words, end } = this, index = new Int32Array(end);
    let kept = 0;
    for (let t = 0; t < end; t++) index[t] = words[WORDS * t] < 0 ? -1 : kept++;
    const tetrahedra = new Int32Array(4 * kept), neighbours = new Int32Array(4 * kept);
    for (let t = 0; t < end; t++) {
      for (let k = 0; k < 4 && index[t] >= 0; k++) {
        const across = words[WORDS * t + NEIGHBOURS + k];
        tetrahedra[4 * index[t] + k] = words[WORDS * t + k];
        neighbours[4 * index[t] + k] = across < 0 ? -1 : index[across];
      }
    }
    return { positions: this.positions.slice(), tetrahedra, neighbours };
  }
}

/** Random rounds of growing size keep cavities small; spatial order within a round keeps walks short. */
function insertionOrder(points: Float64Array): number[] {
  const rounds: number[][] = Array.from({ length: 17 }, () => []);
  for (const p of spatialOrder(points)) rounds[16 - (Math.clz32(hash32(p + 1)) >> 1)].push(p);
  return ([] as number[]).concat(...rounds);
}

export async function delaunay(points: Float64Array, checkpoint?: Checkpoint): Promise<Tetrahedralisation> {
  const builder = new Delaunay(bounds(points), points.length / 3);
  await builder.insertAll(points, checkpoint);
  return builder.finish();
}

/** a + (|u|²·v×w + |v|²·w×u + |w|²·u×v) / (2·u·v×w), with u, v, w the edges from a. Corners lie `stride` apart. */
export function circumcentre(
  { positions: p, tetrahedra }: Omit<Tetrahedralisation, "neighbours">,
  t: number,
  stride: number = 4,
): Vec3 {
  const a = 3 * tetrahedra[stride * t], b = 3 * tetrahedra[stride * t + 1];
  const c = 3 * tetrahedra[stride * t + 2], d = 3 * tetrahedra[stride * t + 3];
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2], uu = ux * ux + uy * uy + uz * uz;
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2], vv = vx * vx + vy * vy + vz * vz;
  const wx = p[d] - p[a], wy = p[d + 1] - p[a + 1], wz = p[d + 2] - p[a + 2], ww = wx * wx + wy * wy + wz * wz;
  const nx = vy * wz - vz * wy, ny = vz * wx - vx * wz, nz = vx * wy - vy * wx;
  const scale = 0.5 / (ux * nx + uy * ny + uz * nz);
  return [
    p[a] + scale * (uu * nx + (vv * (wy * uz - wz * uy) + ww * (uy * vz - uz * vy))),
    p[a + 1] + scale * (uu * ny + (vv * (wz * ux - wx * uz) + ww * (uz * vx - ux * vz))),
    p[a + 2] + scale * (uu * nz + (vv * (wx * uy - wy * ux) + ww * (ux * vy - uy * vx))),
  ];
}
