/** The Delaunay tetrahedralisation, by Bowyer–Watson insertion on exact predicates. */
import { insphere, orient3d } from "robust-predicates";
import type { Checkpoint } from "../base/progress.ts";
import { hash32 } from "../base/random.ts";
import { type Bounds, bounds } from "./mesh.ts";
import { spatialOrder } from "./spatial_order.ts";
import { addScaled, lerp, pointAt, type Vec3 } from "./vector.ts";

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
const REMOVED = -1;
/** Bounds the rounding of the in-sphere determinant, as a share of the fifth power of its rows' joint length. */
const ROUNDING = 1e-14;

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/** A tetrahedralisation that takes its points one at a time. */
export class Delaunay implements Tetrahedralisation {
  readonly positions: Float64Array;
  tetrahedra: Int32Array = new Int32Array(1024);
  neighbours: Int32Array = new Int32Array(1024).fill(-1);
  /** p + 1 when in conflict with point p, −(p + 1) when tested and not. */
  private marks: Int32Array = new Int32Array(256);
  private count = 1;
  private last = 0;
  private readonly unused: number[] = [];
  // The lists below keep their storage from one insertion to the next.
  /** Lists, by least vertex, of new faces that wait for their other side: [other vertex, face, next entry]. */
  private readonly firstWaiting: Int32Array;
  private readonly waiting: number[] = [];
  private waitingEnd = 0;
  private readonly cavity: number[] = [];
  private readonly newest: number[] = [];
  private madeCount = 0;

  /** It has room for `capacity` points, all in or near a box. */
  constructor({ min, max, size }: Bounds, capacity: number) {
    const n = capacity + 4,
      corners = ENCLOSING.flatMap((corner) => addScaled(lerp(min, max, 0.5), corner, FAR * (size || 1)));
    this.positions = new Float64Array(3 * n);
    this.positions.set(corners, 3 * capacity);
    this.tetrahedra.set([n - 4, n - 3, n - 2, n - 1]);
    this.firstWaiting = new Int32Array(n).fill(-1);
  }

  /** The orientation of tetrahedron t with corner k moved to point p. */
  private orientWith(t: number, k: number, p: number): number {
    const x = this.positions, v = this.tetrahedra;
    const a = 3 * (k === 0 ? p : v[4 * t]), b = 3 * (k === 1 ? p : v[4 * t + 1]);
    const c = 3 * (k === 2 ? p : v[4 * t + 2]), d = 3 * (k === 3 ? p : v[4 * t + 3]);
    // deno-fmt-ignore
    return orient3d(
      x[a], x[a + 1], x[a + 2], x[b], x[b + 1], x[b + 2], x[c], x[c + 1], x[c + 2], x[d], x[d + 1], x[d + 2],
    );
  }

  /** Whether point p lies inside the circumsphere of tetrahedron t. */
  protected conflicts(t: number, p: number): boolean {
    const x = this.positions, v = this.tetrahedra;
    const a = 3 * v[4 * t], b = 3 * v[4 * t + 1], c = 3 * v[4 * t + 2], d = 3 * v[4 * t + 3];
    // The library has such a filter too, but a call to it boxes fifteen numbers.
    const px = x[3 * p], py = x[3 * p + 1], pz = x[3 * p + 2];
    const ax = x[a] - px, ay = x[a + 1] - py, az = x[a + 2] - pz, aa = ax * ax + ay * ay + az * az;
    const bx = x[b] - px, by = x[b + 1] - py, bz = x[b + 2] - pz, bb = bx * bx + by * by + bz * bz;
    const cx = x[c] - px, cy = x[c + 1] - py, cz = x[c + 2] - pz, cc = cx * cx + cy * cy + cz * cz;
    const dx = x[d] - px, dy = x[d + 1] - py, dz = x[d + 2] - pz, dd = dx * dx + dy * dy + dz * dz;
    const ab = ax * by - bx * ay, bc = bx * cy - cx * by, cd = cx * dy - dx * cy;
    const da = dx * ay - ax * dy, ac = ax * cy - cx * ay, bd = bx * dy - dx * by;
    const determinant = cc * (dz * ab + az * bd + bz * da) - dd * (az * bc - bz * ac + cz * ab) +
      aa * (bz * cd - cz * bd + dz * bc) - bb * (cz * da + dz * ac + az * cd);
    const squared = aa + bb + cc + dd;
    if (Math.abs(determinant) > ROUNDING * squared * squared * Math.sqrt(squared)) return determinant < 0;
    // deno-fmt-ignore
    return insphere(
      x[a], x[a + 1], x[a + 2], x[b], x[b + 1], x[b + 2], x[c], x[c + 1], x[c + 2], x[d], x[d + 1], x[d + 2],
      px, py, pz,
    ) < 0;
  }

  /** Walks towards p. Starting at a scrambled face keeps the walk from circling among cospherical points. */
  private locate(p: number): number {
    walk: for (let t = this.last, from = -1, step = 0;; step++) {
      for (let i = 0, start = hash32(step) & 3; i < 4; i++) {
        const k = (start + i) & 3, across = this.neighbours[4 * t + k];
        if (across === from || this.orientWith(t, k, p) >= 0) continue;
        from = t;
        t = across;
        continue walk;
      }
      return t;
    }
  }

  private allocate(): number {
    if (this.unused.length > 0) return this.unused.pop()!;
    if (this.count === this.marks.length) {
      this.tetrahedra = doubled(this.tetrahedra);
      this.neighbours = doubled(this.neighbours);
      this.marks = doubled(this.marks);
    }
    return this.count++;
  }

  /** Joins the new face that holds the inserted point and the edge uv to the other new face that does. */
  private pair(u: number, v: number, face: number): void {
    const { waiting, firstWaiting } = this, low = Math.min(u, v), high = Math.max(u, v);
    for (let entry = firstWaiting[low]; entry >= 0; entry = waiting[entry + 2]) {
      if (waiting[entry] !== high) continue;
      this.neighbours[face] = waiting[entry + 1] >> 2;
      this.neighbours[waiting[entry + 1]] = face >> 2;
      return;
    }
    const entry = this.waitingEnd;
    waiting[entry] = high;
    waiting[entry + 1] = face;
    waiting[entry + 2] = firstWaiting[low];
    firstWaiting[low] = entry;
    this.waitingEnd += 3;
  }

  /** Adds the tetrahedron from p to face k of the doomed tetrahedron t. */
  private cone(t: number, k: number, p: number): void {
    const made = this.last = this.allocate(), { tetrahedra, neighbours } = this, outer = neighbours[4 * t + k];
    for (let i = 0; i < 4; i++) {
      tetrahedra[4 * made + i] = i === k ? p : tetrahedra[4 * t + i];
      if (outer >= 0 && neighbours[4 * outer + i] === t) neighbours[4 * outer + i] = made;
    }
    neighbours[4 * made + k] = outer;
    this.newest[this.madeCount++] = made;
    for (let i = 0; i < 3; i++) {
      const u = tetrahedra[4 * t + ((k + 1 + (i + 1) % 3) & 3)], v = tetrahedra[4 * t + ((k + 1 + (i + 2) % 3) & 3)];
      this.pair(u, v, 4 * made + ((k + 1 + i) & 3));
    }
  }

  /** A point that repeats an earlier one conflicts with nothing, and is left out. */
  insert(p: number, position: Vec3, near: number = this.last): void {
    if (this.holds(near)) this.last = near;
    for (let k = 0; k < 3; k++) this.positions[3 * p + k] = position[k];
    const { cavity } = this;
    this.madeCount = 0;
    cavity[0] = this.locate(p);
    if (!this.conflicts(cavity[0], p)) return;
    this.marks[cavity[0]] = p + 1;
    let size = 1;
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < 4; k++) {
        const across = this.neighbours[4 * cavity[i] + k];
        if (across >= 0 && Math.abs(this.marks[across]) !== p + 1) {
          this.marks[across] = this.conflicts(across, p) ? p + 1 : -(p + 1);
          if (this.marks[across] > 0) cavity[size++] = across;
        }
        if (across < 0 || this.marks[across] < 0) this.cone(cavity[i], k, p);
      }
    }
    for (let i = 0; i < size; i++) {
      const t = cavity[i];
      for (let k = 0; k < 4; k++) this.firstWaiting[this.tetrahedra[4 * t + k]] = -1;
      this.tetrahedra[4 * t] = REMOVED;
      this.unused.push(t);
    }
    this.waitingEnd = 0;
  }

  /** Inserts the first points, in a good order. */
  async insertAll(points: Float64Array, checkpoint?: Checkpoint): Promise<void> {
    const order = insertionOrder(points);
    for (let i = 0; i < order.length; i++) {
      if (i % 2048 === 0) await checkpoint?.(i / order.length);
      this.insert(order[i], pointAt(points, order[i]));
    }
  }

  /** The tetrahedra that the last insertion made. */
  get made(): number[] {
    return this.newest.slice(0, this.madeCount);
  }

  /** Until `finish`, some numbers below this one are unused. */
  get end(): number {
    return this.count;
  }

  holds(t: number): boolean {
    return this.tetrahedra[4 * t] !== REMOVED;
  }

  finish(): Tetrahedralisation {
    const index = new Int32Array(this.count);
    let kept = 0;
    for (let t = 0; t < this.count; t++) index[t] = this.tetrahedra[4 * t] === REMOVED ? -1 : kept++;
    const tetrahedra = new Int32Array(4 * kept), neighbours = new Int32Array(4 * kept);
    for (let i = 0; i < 4 * this.count; i++) {
      if (index[i >> 2] < 0) continue;
      const to = 4 * index[i >> 2] + (i & 3);
      tetrahedra[to] = this.tetrahedra[i];
      neighbours[to] = this.neighbours[i] < 0 ? -1 : index[this.neighbours[i]];
    }
    return { positions: this.positions, tetrahedra, neighbours };
  }
}

/** Random rounds of growing size keep cavities small; spatial order within a round keeps walks short. */
function insertionOrder(points: Float64Array): number[] {
  const rounds: number[][] = Array.from({ length: 17 }, () => []);
  for (const p of spatialOrder(points)) rounds[16 - (Math.clz32(hash32(p + 1)) >> 1)].push(p);
  return rounds.flat();
}

export async function delaunay(points: Float64Array, checkpoint?: Checkpoint): Promise<Tetrahedralisation> {
  const builder = new Delaunay(bounds(points), points.length / 3);
  await builder.insertAll(points, checkpoint);
  return builder.finish();
}

/** a + (|u|²·v×w + |v|²·w×u + |w|²·u×v) / (2·u·v×w), with u, v, w the edges from a. */
export function circumcentre({ positions: p, tetrahedra }: Tetrahedralisation, t: number): Vec3 {
  const a = 3 * tetrahedra[4 * t],
    b = 3 * tetrahedra[4 * t + 1],
    c = 3 * tetrahedra[4 * t + 2],
    d = 3 * tetrahedra[4 * t + 3];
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
