/** The segments along which triangles cross. Each end is named after what meets there, so neighbours agree on it. */
import { type Mesh, triangleCorners } from "../mesh.ts";
import { segmentMeetsTriangle, side, trianglesCross } from "../predicates.ts";
import { buildBvh } from "../queries/bvh.ts";
import { forNearPairs } from "../queries/bvh_queries.ts";
import { areaNormal, dot, lerp, pointAt, sub, type Vec3 } from "../vector.ts";

/** One triangle's view of a crossing. What lies outside the `other` triangle is on the left, from `start` to `end`. */
export interface Seam {
  other: number;
  start: number;
  end: number;
}

/** A soup of triangles, and the points that their crossings add after its own vertices. */
export class Seams {
  private readonly added: Vec3[] = [];
  private readonly names = new Map<string, number>();
  /** The two vertices of the side on which a point lies, if it lies on one. */
  readonly sides = new Map<number, [number, number]>();
  /** The seams of each triangle that has any, in the order of the other triangles. */
  readonly on = new Map<number, Seam[]>();

  /** False if two triangles touch, overlap in a plane or meet side to side. The seams are then not to be trusted. */
  isGeneral = true;

  /** Only the `suspects` may cross, and no two with the same `owner`. */
  constructor(readonly soup: Mesh, suspects: readonly number[], owner: (t: number) => number) {
    if (suspects.length === 0) return;
    const triangles = new Uint32Array(3 * suspects.length).map((_, h) =>
      soup.triangles[3 * suspects[h / 3 | 0] + h % 3]
    );
    const bvh = buildBvh({ positions: soup.positions, triangles });
    forNearPairs(bvh, (i, j) => {
      const f = suspects[bvh.order[i]], g = suspects[bvh.order[j]];
      if (owner(f) !== owner(g)) this.cross(f, g);
    }, () => !this.isGeneral);
    for (const seams of this.on.values()) seams.sort((a, b) => a.other - b.other);
  }

  point(v: number): Vec3 {
    const own = this.soup.positions.length / 3;
    return v < own ? pointAt(this.soup.positions, v) : this.added[v - own];
  }

  private named(name: string, place: () => Vec3): number {
    if (!this.names.has(name)) this.names.set(name, this.soup.positions.length / 3 + this.added.push(place()) - 1);
    return this.names.get(name)!;
  }

  /** Where the segment between two points meets the plane of a triangle. */
  private meeting(u: number, v: number, t: number): Vec3 {
    const [a, b, c] = triangleCorners(this.soup, t), normal = areaNormal(a, b, c);
    const p = this.point(u), q = this.point(v);
    const share = dot(normal, sub(a, p)) / dot(normal, sub(q, p));
    return lerp(p, q, Math.max(0, Math.min(1, share || 0)));
  }

  /** The point where two seams of triangle f cross. */
  junction(f: number, first: Seam, second: Seam): number {
    const name = [f, first.other, second.other].sort((s, t) => s - t).join();
    return this.named(name, () => this.meeting(first.start, first.end, second.other));
  }

  /** The points where the sides of f go into g, and where they come out. */
  private piercings(f: number, g: number): { into: number[]; out: number[] } {
    const own = pointAt(this.soup.triangles, f), others = pointAt(this.soup.triangles, g);
    const corners = triangleCorners(this.soup, g), found = { into: [] as number[], out: [] as number[] };
    own.forEach((u, k) => {
      const v = own[(k + 1) % 3], p = this.point(u), q = this.point(v);
      if (others.includes(u) || others.includes(v) || !segmentMeetsTriangle(p, q, ...corners)) return;
      const [low, high] = u < v ? [u, v] : [v, u];
      const point = this.named(`${low} ${high} ${g}`, () => this.meeting(low, high, g));
      this.sides.set(point, [low, high]);
      (side(...corners, p) > 0 ? found.into : found.out).push(point);
    });
    return found;
  }

  private cross(f: number, g: number): void {
    const { soup } = this, [p, q, r] = triangleCorners(soup, f), [a, b, c] = triangleCorners(soup, g);
    if (!trianglesCross(p, q, r, a, b, c)) return;
    const ofF = this.piercings(f, g), ofG = this.piercings(g, f);
    const starts = [...ofF.into, ...ofG.out], ends = [...ofF.out, ...ofG.into];
    const common = pointAt(soup.triangles, f).find((v) => pointAt(soup.triangles, g).includes(v));
    if (common !== undefined) (starts.length === 0 ? starts : ends).push(common);
    if (starts.length !== 1 || ends.length !== 1) {
      this.isGeneral = false;
      return;
    }
    this.add(f, { other: g, start: starts[0], end: ends[0] });
    this.add(g, { other: f, start: ends[0], end: starts[0] });
  }

  private add(t: number, seam: Seam): void {
    if (!this.on.has(t)) this.on.set(t, []);
    this.on.get(t)!.push(seam);
  }
}
