/**
 * Every cut is across an axis and leaves two pieces, so a piece is the part of the solid within a box, its cell. A cut
 * face is never triangulated: a fan from one point to its rim, with overlaps that cancel, gives the right volume.
 */
import { coneVolume, hullVolume } from "../../geometry/convex_hull.ts";
import { bounds, type Mesh, triangleAt } from "../../geometry/mesh.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { encloses } from "../../geometry/queries/bvh_queries.ts";
import { addScaled, lerp, type Vec3 } from "../../geometry/vector.ts";
import { pointsOf } from "../points.ts";

/** The plane on which coordinate `axis` is `at`. */
export interface Cut {
  axis: number;
  at: number;
}

interface Box {
  min: Vec3;
  max: Vec3;
}

/** A convex polygon of a piece's boundary, with its box. */
interface Facet extends Box {
  corners: Vec3[];
  /** Of the cone from the origin. */
  volume: number;
  /** Whether it belongs to the fan of a cut face, and not to the solid's surface. */
  isFan: boolean;
}

/** Planes are moved by this much, so that none holds a face or a vertex of a symmetric shape. */
const NUDGE = Math.PI * 1e-9;

function boxOf(points: readonly Vec3[]): Box {
  const min: Vec3 = [Infinity, Infinity, Infinity], max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    for (let k = 0; k < 3; k++) {
      const x = points[i][k];
      if (x < min[k]) min[k] = x;
      if (x > max[k]) max[k] = x;
    }
  }
  return { min, max };
}

function polygonVolume(corners: readonly Vec3[]): number {
  let volume = 0;
  for (let i = 2; i < corners.length; i++) volume += coneVolume(corners[0], corners[i - 1], corners[i]);
  return volume;
}

function facetOf(corners: Vec3[], isFan: boolean): Facet {
  const { min, max } = boxOf(corners);
  return { min, max, corners, volume: polygonVolume(corners), isFan };
}

/** A polygon's part on one side of a plane, and both ends of each side that this part has in the plane. */
function clip(corners: readonly Vec3[], { axis, at }: Cut, below: boolean): { kept: Vec3[]; ends: Vec3[] } {
  const kept: Vec3[] = [], ends: Vec3[] = [];
  for (let i = 0; i < corners.length; i++) {
    const p = corners[i], q = corners[(i + 1) % corners.length], isBelow = p[axis] < at;
    if (isBelow === below) kept.push(p);
    if (isBelow === q[axis] < at) continue;
    const crossing = lerp(p, q, (at - p[axis]) / (q[axis] - p[axis]));
    crossing[axis] = at;
    kept.push(crossing);
    ends.push(crossing);
  }
  if (kept[0] !== corners[0] && ends.length > 0) ends.push(ends.shift()!);
  return { kept, ends };
}

/** The closed boundary of what lies on one side of a plane. */
function facetsBeside(facets: readonly Facet[], cut: Cut, below: boolean): Facet[] {
  const { axis, at } = cut, found: Facet[] = [];
  let hub: Vec3 | undefined;
  for (const facet of facets) {
    const startsBelow = facet.min[axis] < at, endsBelow = facet.max[axis] < at;
    if (startsBelow === endsBelow) {
      if (startsBelow === below) found.push(facet);
      continue;
    }
    const { kept, ends } = clip(facet.corners, cut, below);
    found.push(facetOf(kept, facet.isFan));
    hub ??= ends[0];
    for (let i = 0; i < ends.length; i += 2) found.push(facetOf([hub, ends[i + 1], ends[i]], true));
  }
  return found;
}

function isOnWall({ min, max }: Box, p: Vec3): boolean {
  for (let k = 0; k < 3; k++) if (p[k] === min[k] || p[k] === max[k]) return true;
  return false;
}

export class Piece {
  private knownFacets?: Facet[];
  private knownBox?: Box;
  private knownExcess?: number;

  private constructor(
    /** The surface of the whole. */
    readonly solid: Bvh,
    readonly cell: Box,
    /** Their convex hull is the piece's. */
    readonly points: Vec3[],
    readonly volume: number,
    /** Most pieces of a search are measured and never cut, and need no facets. */
    private readonly makeFacets: () => Facet[],
  ) {}

  static whole({ positions, triangles }: Mesh, bvh: Bvh): Piece {
    const { min, max, size } = bounds(positions);
    const cell = { min: addScaled(min, [1, 1, 1], -size), max: addScaled(max, [1, 1, 1], size) };
    const vertices = pointsOf(positions);
    const facets = Array.from(
      { length: triangles.length / 3 },
      (_, t) => facetOf(triangleAt(triangles, t).map((v) => vertices[v]), false),
    );
    const points = Array.from(new Set(triangles), (v) => vertices[v]);
    return new Piece(bvh, cell, points, facets.reduce((sum, { volume }) => sum + volume, 0), () => facets);
  }

  private get facets(): Facet[] {
    return this.knownFacets ??= this.makeFacets();
  }

  get isEmpty(): boolean {
    return this.points.length === 0;
  }

  /** The least box round the piece. */
  get box(): Box {
    return this.knownBox ??= boxOf(this.points);
  }

  /** |vol H − vol S|, for the piece S and its hull H. */
  get excess(): number {
    return this.knownExcess ??= Math.abs(hullVolume(this.points) - this.volume);
  }

  /** The triangles of the solid's surface that lie in the piece. */
  surface(): Mesh {
    const positions: number[] = [], triangles: number[] = [];
    for (const { corners, isFan } of this.facets) {
      if (isFan) continue;
      const first = positions.length / 3;
      for (const p of corners) positions.push(p[0], p[1], p[2]);
      for (let i = 2; i < corners.length; i++) triangles.push(first, first + i - 1, first + i);
    }
    return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
  }

  /** The points within the solid where a plane meets the cell's edges. */
  private innerCorners({ axis, at }: Cut): Vec3[] {
    const { min, max } = this.cell, u = (axis + 1) % 3, v = (axis + 2) % 3, found: Vec3[] = [];
    for (let corner = 0; corner < 4; corner++) {
      const p: Vec3 = [at, at, at];
      p[u] = corner & 1 ? max[u] : min[u];
      p[v] = corner & 2 ? max[v] : min[v];
      if (encloses(this.solid, p[0], p[1], p[2])) found.push(p);
    }
    return found;
  }

  /** The volume below a plane, and the corners of the face that it cuts. */
  private section(cut: Cut): { volume: number; rim: Vec3[] } {
    const { axis, at } = cut, rim = this.innerCorners(cut), hub: Vec3 = [at, at, at];
    let volume = 0;
    for (const facet of this.facets) {
      if (facet.max[axis] < at) volume += facet.volume;
      else if (facet.min[axis] < at) {
        const { kept, ends } = clip(facet.corners, cut, true);
        volume += polygonVolume(kept);
        for (let i = 0; i < ends.length; i += 2) {
          volume += coneVolume(hub, ends[i + 1], ends[i]);
          if (facet.isFan) continue;
          // The rim's next side starts where this one ends, unless it leaves the cell there.
          rim.push(ends[i]);
          if (isOnWall(this.cell, ends[i + 1])) rim.push(ends[i + 1]);
        }
      }
    }
    return { volume, rim };
  }

  /** The pieces below and above a plane. One may be empty. */
  split({ axis, at: wanted }: Cut): Piece[] {
    const { min, max } = this.cell, at = Math.min(Math.max(wanted + NUDGE, min[axis]), max[axis]), cut = { axis, at };
    const { volume, rim } = this.section(cut);
    return [true, false].map((below) => {
      const cell = below ? { min, max: max.with(axis, at) as Vec3 } : { min: min.with(axis, at) as Vec3, max };
      const points = this.points.filter((p) => p[axis] < at === below).concat(rim);
      const makeFacets = (): Facet[] => facetsBeside(this.facets, cut, below);
      return new Piece(this.solid, cell, points, below ? volume : this.volume - volume, makeFacets);
    });
  }
}
