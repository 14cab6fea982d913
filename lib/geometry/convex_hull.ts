/**
 * Convex hulls by Quickhull, for callers that need very many small ones. Points are first rounded to a grid over their
 * box, on which every orientation is exact in doubles, so coplanar and repeated points need no tolerance.
 */
import { compactMesh, type Mesh, nextHalfedge } from "./mesh.ts";
import { areaNormal, cross, dot, pointAt, sub, type Vec3 } from "./vector.ts";

/** Cells along each side. A triple product of differences then stays under 2⁵³. */
const GRID = 2 ** 17;
const NONE = -1;

/** Its arrays are kept from one hull to the next. */
class Quickhull {
  private grid = new Float64Array();
  /** The points above each face form a list, which starts with the highest. */
  private nextAbove = new Int32Array();
  /** For each vertex of the horizon, the new face whose first side leaves it. */
  private leaving = new Int32Array();
  private readonly firstAbove: number[] = [];
  /** For each face its normal, its offset, and the height of its highest point. */
  private readonly planes: number[] = [];
  private readonly corners: number[] = [];
  private readonly twins: number[] = [];
  private readonly isBuried: boolean[] = [];
  private faceCount = 0;

  private roundToGrid(points: readonly Vec3[]): void {
    if (points.length > this.leaving.length) {
      this.grid = new Float64Array(6 * points.length);
      this.nextAbove = new Int32Array(2 * points.length);
      this.leaving = new Int32Array(2 * points.length);
    }
    const { grid } = this;
    for (let k = 0; k < 3; k++) {
      let least = Infinity, most = -Infinity;
      for (let p = 0; p < points.length; p++) {
        const x = grid[3 * p + k] = points[p][k];
        if (x < least) least = x;
        if (x > most) most = x;
      }
      const cells = GRID / (most - least || 1);
      for (let at = k; at < 3 * points.length; at += 3) grid[at] = Math.floor((grid[at] - least) * cells + 0.5);
    }
  }

  private addFace(a: number, b: number, c: number): number {
    const { grid, planes, corners } = this, face = this.faceCount++;
    const x = grid[3 * a], y = grid[3 * a + 1], z = grid[3 * a + 2];
    const ux = grid[3 * b] - x, uy = grid[3 * b + 1] - y, uz = grid[3 * b + 2] - z;
    const vx = grid[3 * c] - x, vy = grid[3 * c + 1] - y, vz = grid[3 * c + 2] - z;
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    planes[5 * face] = nx;
    planes[5 * face + 1] = ny;
    planes[5 * face + 2] = nz;
    planes[5 * face + 3] = nx * x + ny * y + nz * z;
    planes[5 * face + 4] = 0;
    corners[3 * face] = a;
    corners[3 * face + 1] = b;
    corners[3 * face + 2] = c;
    for (let h = 3 * face; h < 3 * face + 3; h++) this.twins[h] = NONE;
    this.firstAbove[face] = NONE;
    this.isBuried[face] = false;
    return face;
  }

  private join(h: number, g: number): void {
    this.twins[h] = g;
    this.twins[g] = h;
  }

  private height(face: number, p: number): number {
    const { grid, planes } = this, at = 5 * face;
    return planes[at] * grid[3 * p] + planes[at + 1] * grid[3 * p + 1] + planes[at + 2] * grid[3 * p + 2] -
      planes[at + 3];
  }

  /** Lists a point under the first face from `firstFace` on that it is above. If there is none, it is inside. */
  private assign(p: number, firstFace: number): void {
    const { firstAbove, nextAbove, planes } = this;
    for (let face = firstFace; face < this.faceCount; face++) {
      const height = this.height(face, p), highest = firstAbove[face];
      if (height <= 0) continue;
      if (height > planes[5 * face + 4]) {
        planes[5 * face + 4] = height;
        nextAbove[p] = highest;
        firstAbove[face] = p;
      } else {
        nextAbove[p] = nextAbove[highest];
        nextAbove[highest] = p;
      }
      return;
    }
  }

  /** The point whose product with a direction differs most from that of point `from`, or NONE if none differs. */
  private farthestAlong([x, y, z]: Vec3, from: number, count: number): number {
    const { grid } = this, base = x * grid[3 * from] + y * grid[3 * from + 1] + z * grid[3 * from + 2];
    let farthest = NONE, most = 0;
    for (let p = 0; p < count; p++) {
      const away = Math.abs(x * grid[3 * p] + y * grid[3 * p + 1] + z * grid[3 * p + 2] - base);
      if (away <= most) continue;
      most = away;
      farthest = p;
    }
    return farthest;
  }

  /** Starts from a large tetrahedron, if the points are not all in one plane. */
  private start(count: number): boolean {
    const { grid } = this, a = this.farthestAlong([1, 0, 0], 0, count);
    if (a === NONE) return false;
    const b = this.farthestAlong([1, 0, 0], a, count), p = pointAt(grid, a), q = pointAt(grid, b);
    const c = this.farthestAlong(cross(sub(q, p), [0, 0, 1]), a, count);
    if (c === NONE) return false;
    const normal = areaNormal(p, q, pointAt(grid, c)), apex = this.farthestAlong(normal, a, count);
    if (apex === NONE) return false;
    const base = dot(normal, sub(pointAt(grid, apex), p)) < 0 ? [a, b, c] : [a, c, b];
    this.addFace(base[0], base[1], base[2]);
    for (let h = 0; h < 3; h++) this.addSide(h, apex);
    this.joinSides(1);
    for (let point = 0; point < count; point++) this.assign(point, 0);
    return true;
  }

  /** Adds the face from the apex to a half-edge of the horizon, which belongs to a face that stays. */
  private addSide(h: number, apex: number): void {
    const tail = this.corners[nextHalfedge(h)], face = this.addFace(tail, this.corners[h], apex);
    this.join(3 * face, h);
    this.leaving[tail] = face;
  }

  private joinSides(firstFace: number): void {
    for (let face = firstFace; face < this.faceCount; face++) {
      this.join(3 * face + 1, 3 * this.leaving[this.corners[3 * face + 1]] + 2);
    }
  }

  /** Replaces the faces that a face's highest point sees by a cone from that point. */
  private raise(seen: number): void {
    const { isBuried, firstAbove, nextAbove } = this, apex = firstAbove[seen], firstNew = this.faceCount;
    const buried = [seen];
    isBuried[seen] = true;
    for (let i = 0; i < buried.length; i++) {
      for (let h = 3 * buried[i]; h < 3 * buried[i] + 3; h++) {
        const twin = this.twins[h], across = twin / 3 | 0;
        if (isBuried[across]) continue;
        isBuried[across] = this.height(across, apex) > 0;
        if (isBuried[across]) buried.push(across);
        else this.addSide(twin, apex);
      }
    }
    this.joinSides(firstNew);
    for (let i = 0; i < buried.length; i++) {
      for (let p = firstAbove[buried[i]], next; p !== NONE; p = next) {
        next = nextAbove[p];
        if (p !== apex) this.assign(p, firstNew);
      }
    }
  }

  /** Three indices of points for each triangle. */
  triangles(points: readonly Vec3[]): number[] {
    const { corners, isBuried } = this, triangles: number[] = [];
    this.faceCount = 0;
    this.roundToGrid(points);
    if (!this.start(points.length)) return triangles;
    for (let face = 0; face < this.faceCount; face++) {
      if (!isBuried[face] && this.firstAbove[face] !== NONE) this.raise(face);
    }
    for (let face = 0; face < this.faceCount; face++) {
      if (!isBuried[face]) triangles.push(corners[3 * face], corners[3 * face + 1], corners[3 * face + 2]);
    }
    return triangles;
  }
}

const quickhull = new Quickhull();

/** Its vertices are given points, and it holds the others to within 10⁻⁵ of their box. Flat points give no triangles. */
export function convexHull(points: readonly Vec3[]): Mesh {
  return compactMesh(points.flat(), quickhull.triangles(points));
}

/** Of the tetrahedron from the origin to a triangle: positive if the triangle faces away. */
export function coneVolume(a: Vec3, b: Vec3, c: Vec3): number {
  const x = b[1] * c[2] - b[2] * c[1], y = b[2] * c[0] - b[0] * c[2], z = b[0] * c[1] - b[1] * c[0];
  return (a[0] * x + a[1] * y + a[2] * z) / 6;
}

/** For points near the origin. */
export function hullVolume(points: readonly Vec3[]): number {
  const triangles = quickhull.triangles(points);
  let volume = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    volume += coneVolume(points[triangles[h]], points[triangles[h + 1]], points[triangles[h + 2]]);
  }
  return volume;
}
