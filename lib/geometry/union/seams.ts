/** The segments along which triangles cross. Each end is named after what meets there, so neighbours agree on it. */
import { heedStop } from "../../base/stop.ts";
import { counting, type Mesh } from "../mesh.ts";
import { meetsGivenSides, side } from "../predicates.ts";
import { buildBvh, type Bvh } from "../queries/bvh.ts";
import { forNearPairs } from "../queries/near_pairs.ts";
import { areaNormal, cross, dot, lerp, norm, pointAt, sub, type Vec3 } from "../vector.ts";

/** One triangle's view of a crossing. What lies outside the `other` triangle is on the left, from `start` to `end`. */
export interface Seam {
  other: number;
  start: number;
  end: number;
}

/** The search is given up once this many pairs are not in general position. */
const MOST_TOUCHING = 200;

const heightsOfF = new Float64Array(3), heightsOfG = new Float64Array(3);

const comesBefore = (p: Vec3, q: Vec3): boolean => (p[0] - q[0] || p[1] - q[1] || p[2] - q[2]) < 0;

function lookUp(triples: readonly number[], first: number, second: number): number {
  for (let k = 0; k < triples.length; k += 3) {
    if (triples[k] === first && triples[k + 1] === second) return triples[k + 2];
  }
  return -1;
}

/** Returns a quick test of two slots: true only if the first triangle is surely all on one side of the second's plane. */
function asideTest({ corners }: Bvh): (i: number, j: number) => boolean {
  // For each slot its normal, and a bound on the rounding of a product with it.
  const planes = new Float64Array(corners.length / 9 * 4);
  for (let slot = 0; 9 * slot < corners.length; slot++) {
    const a = pointAt(corners, 3 * slot), u = sub(pointAt(corners, 3 * slot + 1), a);
    const v = sub(pointAt(corners, 3 * slot + 2), a), normal = cross(u, v);
    for (let k = 0; k < 3; k++) planes[4 * slot + k] = normal[k];
    planes[4 * slot + 3] = 1e-14 * norm(u) * norm(v);
  }
  return (i, j) => {
    const nx = planes[4 * j], ny = planes[4 * j + 1], nz = planes[4 * j + 2], rounding = planes[4 * j + 3];
    let above = 0, below = 0;
    for (let at = 9 * i; at < 9 * i + 9; at += 3) {
      const x = corners[at] - corners[9 * j], y = corners[at + 1] - corners[9 * j + 1];
      const z = corners[at + 2] - corners[9 * j + 2];
      const height = nx * x + ny * y + nz * z, error = rounding * (Math.abs(x) + Math.abs(y) + Math.abs(z));
      if (height > error) above++;
      else if (height < -error) below++;
    }
    return above === 3 || below === 3;
  };
}

/** A soup of triangles, and the points that their crossings add after its own vertices. */
export class Seams {
  private readonly points: Vec3[];
  private readonly firstAdded: number;
  /** For each triangle, its named points as triples: two numbers that name one, and the point. */
  private readonly piercings: (number[] | undefined)[];
  private readonly junctions: (number[] | undefined)[];
  private readonly normals: (Vec3 | undefined)[];
  /** For each added point the two vertices of the side on which it lies, or −1 twice. */
  private readonly sides: number[] = [];
  /** The seams of each triangle that has any, in the order of the other triangles. */
  readonly on: (Seam[] | undefined)[];

  /** A triangle of each pair that touch, overlap in a plane or meet side to side. With any, the seams are not to be trusted. */
  readonly touching: number[] = [];

  /** No two triangles with the same owner may cross, and none whose owner is −1. */
  constructor(readonly soup: Mesh, owners: ArrayLike<number>) {
    const { positions, triangles } = soup, suspects = counting(owners.length).filter((t) => owners[t] >= 0);
    this.firstAdded = positions.length / 3;
    this.points = new Array(this.firstAdded);
    this.piercings = new Array(owners.length);
    this.junctions = new Array(owners.length);
    this.normals = new Array(owners.length);
    this.on = new Array(owners.length);
    if (suspects.length === 0) return;
    const corners = new Uint32Array(3 * suspects.length);
    for (let h = 0; h < corners.length; h++) {
      const v = corners[h] = triangles[3 * suspects[h / 3 | 0] + h % 3];
      this.points[v] ??= pointAt(positions, v);
    }
    const bvh = buildBvh({ positions, triangles: corners });
    const slots = bvh.order.map((k) => suspects[k]);
    const isAside = asideTest(bvh);
    const visit = (i: number, j: number): void => {
      if (!isAside(i, j) && !isAside(j, i)) this.cross(slots[i], slots[j]);
    };
    forNearPairs(bvh, visit, () => this.touching.length > MOST_TOUCHING, new Int32Array(slots).map((t) => owners[t]));
    for (const seams of this.on) if (seams && seams.length > 1) seams.sort((a, b) => a.other - b.other);
  }

  point(v: number): Vec3 {
    return this.points[v] ??= pointAt(this.soup.positions, v);
  }

  corners(t: number): [Vec3, Vec3, Vec3] {
    const { points, soup: { triangles } } = this;
    return [points[triangles[3 * t]], points[triangles[3 * t + 1]], points[triangles[3 * t + 2]]];
  }

  /** Twice the triangle's area long. */
  normalOf(t: number): Vec3 {
    return this.normals[t] ??= areaNormal(...this.corners(t));
  }

  /** Whether a point is where the side uv goes through some triangle. */
  isOnSide(point: number, u: number, v: number): boolean {
    const at = 2 * (point - this.firstAdded);
    return at >= 0 && this.sides[at] === Math.min(u, v) && this.sides[at + 1] === Math.max(u, v);
  }

  /** Adds the point where the segment between two others meets the plane of a triangle. */
  private meeting(u: number, v: number, t: number, isSide: boolean): number {
    const a = this.points[this.soup.triangles[3 * t]], normal = this.normalOf(t);
    // From the same end whatever their numbers, so that the rounding is the same.
    const isReversed = isSide && comesBefore(this.points[v], this.points[u]);
    const p = this.points[isReversed ? v : u], q = this.points[isReversed ? u : v];
    const share = dot(normal, sub(a, p)) / dot(normal, sub(q, p));
    this.sides.push(isSide ? u : -1, isSide ? v : -1);
    return this.points.push(lerp(p, q, Math.max(0, Math.min(1, share || 0)))) - 1;
  }

  /** The point where two seams of triangle f cross. */
  junction(f: number, first: Seam, second: Seam): number {
    const low = Math.min(f, first.other, second.other), high = Math.max(f, first.other, second.other);
    const middle = f + first.other + second.other - low - high;
    const named = this.junctions[low] ??= [], known = lookUp(named, middle, high);
    if (known >= 0) return known;
    const point = this.meeting(first.start, first.end, second.other, false);
    named.push(middle, high, point);
    return point;
  }

  /** The point where the side uv goes through triangle g. */
  private piercing(u: number, v: number, g: number): number {
    const low = Math.min(u, v), high = Math.max(u, v);
    const named = this.piercings[g] ??= [], known = lookUp(named, low, high);
    if (known >= 0) return known;
    const point = this.meeting(low, high, g, true);
    named.push(low, high, point);
    return point;
  }

  /** Finds the `side` of g on which each corner of f lies, NaN for their common corner. Tells whether they may cross. */
  private straddles(f: number, g: number, heights: Float64Array): boolean {
    const { points, soup: { triangles } } = this;
    const i = triangles[3 * g], j = triangles[3 * g + 1], k = triangles[3 * g + 2];
    let above = 0, below = 0, common = 0;
    for (let corner = 0; corner < 3; corner++) {
      const v = triangles[3 * f + corner];
      const height = v === i || v === j || v === k ? NaN : side(points[i], points[j], points[k], points[v]);
      heights[corner] = height;
      if (height > 0) above++;
      else if (height < 0) below++;
      else if (height !== 0) common++;
    }
    return common < 2 && above + common < 3 && below + common < 3;
  }

  /** Lists the points where the sides of f go into g, and where they come out. */
  private pierce(f: number, g: number, heights: Float64Array, into: number[], out: number[]): void {
    const { points, soup: { triangles } } = this;
    const a = points[triangles[3 * g]], b = points[triangles[3 * g + 1]], c = points[triangles[3 * g + 2]];
    for (let k = 0; k < 3; k++) {
      const next = (k + 1) % 3, u = triangles[3 * f + k], v = triangles[3 * f + next];
      if (Number.isNaN(heights[k] + heights[next])) continue;
      if (!meetsGivenSides(points[u], points[v], heights[k], heights[next], a, b, c)) continue;
      (heights[k] > 0 ? into : out).push(this.piercing(u, v, g));
    }
  }

  private cross(f: number, g: number): void {
    heedStop();
    if (!this.straddles(f, g, heightsOfF) || !this.straddles(g, f, heightsOfG)) return;
    const starts: number[] = [], ends: number[] = [];
    this.pierce(f, g, heightsOfF, starts, ends);
    this.pierce(g, f, heightsOfG, ends, starts);
    if (starts.length + ends.length === 0) return;
    const common = heightsOfF.findIndex(Number.isNaN);
    if (common >= 0) (starts.length === 0 ? starts : ends).push(this.soup.triangles[3 * f + common]);
    if (starts.length !== 1 || ends.length !== 1) {
      this.touching.push(Math.max(f, g));
      return;
    }
    (this.on[f] ??= []).push({ other: g, start: starts[0], end: ends[0] });
    (this.on[g] ??= []).push({ other: f, start: ends[0], end: starts[0] });
  }
}
