import { HalfedgeMesh } from "../geometry/halfedge_mesh.ts";
import { type Mesh, triangleCorners } from "../geometry/mesh.ts";
import { side } from "../geometry/predicates.ts";
import { aspect } from "../geometry/solid.ts";
import { areaNormal, distanceAt, dot, lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import { breaksDelaunay } from "./domain.ts";

/** A cut is followed by at most this many flips, since rounding can make them go round in a circle. */
const MOST_FLIPS = 200;
/** A triangle of less `aspect` is a line but for rounding. */
export const FLAT_ASPECT = 1e-9;
/** A flip may make the thinner of its triangles at most this many times thinner. */
const MOST_THINNING = 10;

/**
 * The target, with the triangles cut that no element can see whole. All primitives carry whole triangles of this one
 * mesh, and so agree on every cut point. A triangle keeps its number for as long as it lasts.
 */
export class CutTarget {
  readonly mesh: HalfedgeMesh;
  readonly positions: number[];
  /** For each triangle, one of the original's in whose plane it lies. */
  readonly origins: number[];

  /** The pieces of a triangle that `standsAlone` are never mixed with another's. */
  constructor(readonly original: Mesh, private readonly standsAlone: (origin: number) => boolean = () => false) {
    this.mesh = new HalfedgeMesh(original.triangles, original.positions.length / 3);
    this.positions = Array.from(original.positions);
    this.origins = Array.from({ length: this.mesh.end }, (_, t) => t);
  }

  point(v: number): Vec3 {
    return pointAt(this.positions, v);
  }

  corners(t: number): [Vec3, Vec3, Vec3] {
    const { corners } = this.mesh;
    return [this.point(corners[3 * t]), this.point(corners[3 * t + 1]), this.point(corners[3 * t + 2])];
  }

  length(h: number): number {
    return distanceAt(this.positions, this.mesh.corners[h], this.mesh.head(h));
  }

  longestSide(t: number): number {
    return [3 * t + 1, 3 * t + 2].reduce((g, h) => this.length(g) >= this.length(h) ? g : h, 3 * t);
  }

  /** Whether the triangles on both sides of an edge lie exactly in one plane, so that a flip moves nothing. */
  private isFlat(h: number): boolean {
    const [s, t] = this.mesh.wings(h).map((wing) => this.origins[wing]);
    if (s === t) return true;
    if (this.standsAlone(s) || this.standsAlone(t)) return false;
    const first = triangleCorners(this.original, s), second = triangleCorners(this.original, t);
    return second.every((p) => side(...first, p) === 0) && dot(areaNormal(...first), areaNormal(...second)) > 0;
  }

  /** Flips flat edges round a new vertex until they are Delaunay. Without that, each cut would double the slivers. */
  private improve(v: number): void {
    const { mesh, origins } = this;
    const waiting = mesh.fan(v).map((h) => h / 3 | 0);
    for (let flips = 0; waiting.length > 0 && flips < MOST_FLIPS;) {
      const t = waiting.pop()!;
      if (!mesh.holds(t)) continue;
      const opposite = 3 * t + (mesh.triangle(t).indexOf(v) + 1) % 3;
      const [a, b, c, d] = mesh.quad(opposite).map((u) => this.point(u));
      if (!breaksDelaunay(a, b, c, d) || !this.isFlat(opposite)) continue;
      const made = mesh.flipped(opposite);
      if (!made) continue;
      const normal = areaNormal(...triangleCorners(this.original, origins[t]));
      if (dot(areaNormal(a, d, c), normal) <= 0 || dot(areaNormal(d, b, c), normal) <= 0) continue;
      // Three cuts of one edge are in line but for rounding, which must not be taken for a turn.
      const before = Math.min(aspect(a, b, c), aspect(b, a, d));
      const after = Math.min(aspect(a, d, c), aspect(d, b, c));
      if (after < Math.max(FLAT_ASPECT, before / MOST_THINNING)) continue;
      waiting.push(...mesh.replace(mesh.wings(opposite), made));
      origins.push(origins[t], origins[t]);
      flips++;
    }
  }

  /** Halves an edge. The surface does not move. */
  halve(h: number): void {
    const { mesh, origins, positions } = this;
    const [left, right] = mesh.wings(h).map((t) => origins[t]);
    const middle = lerp(this.point(mesh.corners[h]), this.point(mesh.head(h)), 0.5);
    const v = positions.length / 3;
    positions.push(...middle);
    mesh.splitEdge(h, v);
    origins.push(left, left, right, right);
    this.improve(v);
  }

  /** The numbers of the triangles that last, in the order of `toMesh`. */
  numbers(): number[] {
    return this.origins.map((_, t) => t).filter((t) => this.mesh.holds(t));
  }

  toMesh(): Mesh {
    return { positions: Float64Array.from(this.positions), triangles: Uint32Array.from(this.mesh.triangles()) };
  }
}

/** The same surface, with no edge longer than given. */
export function withShortEdges(mesh: Mesh, longest: number): Mesh {
  const cut = new CutTarget(mesh);
  for (let t = 0; t < cut.mesh.end; t++) {
    if (cut.mesh.holds(t) && cut.length(cut.longestSide(t)) > longest) cut.halve(cut.longestSide(t));
  }
  return cut.toMesh();
}
