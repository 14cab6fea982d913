/**
 * A mesh's vertices, and the points where its triangles cut each other. A point is kept as doubles with a bound on
 * their error, and is worked out exactly only for a question that those cannot answer. No two points are equal.
 */
import { ShapeError } from "../../base/errors.ts";
import { counted } from "../../base/words.ts";
import { bounds, type Corners, type Mesh, type Triple } from "../mesh.ts";
import { ROUNDING } from "../predicates.ts";
import { pointAt, type Vec3 } from "../vector.ts";
import {
  areEqual,
  type Homogeneous,
  homogeneous,
  magnitude,
  meeting,
  planeThrough,
  RESOLUTION,
  rounded,
  sideOf,
} from "./homogeneous.ts";

/** A point that doubles cannot place within this share of the size, or of its own magnitude, is rounded from its exact value. */
const LARGEST_ERROR = 2 ** -30;

export class Points {
  /** x, y and z of each point, and how far each of the three may be off. */
  readonly places: number[] = [];
  /** The vertices of each plane. The first planes are the mesh's triangles. */
  readonly planes: number[] = [];
  /** For each plane its normal, and then the sizes of the terms in the normal's three coordinates. */
  private readonly normals: number[] = [];
  /** For each point the ends of a segment and the plane that cuts it there, and then a name; −1 for a vertex. */
  private readonly origins: number[] = [];
  private readonly vertices: Vec3[];
  private readonly exactPoints = new Map<number, Homogeneous>();
  private readonly exactPlanes = new Map<number, Homogeneous>();
  /** A hash table of places: the latest point in each bucket, and the one before each point. */
  private readonly latest: Int32Array;
  private readonly earlier: number[] = [];
  private readonly extent: number;
  private readonly tolerance: number;

  constructor(readonly mesh: Mesh, private readonly mostPoints: number) {
    const { positions, triangles } = mesh, { min, max, size } = bounds(positions);
    this.extent = Math.max(magnitude(min), magnitude(max));
    this.tolerance = LARGEST_ERROR * size + ROUNDING * this.extent;
    this.latest = new Int32Array(2 ** Math.ceil(Math.log2(2 * triangles.length + 1e4))).fill(-1);
    this.vertices = Array.from({ length: positions.length / 3 }, (_, v) => pointAt(positions, v));
    for (const place of this.vertices) this.list(this.addPoint(place));
    for (let h = 0; h < triangles.length; h += 3) this.addPlane(triangles[h], triangles[h + 1], triangles[h + 2]);
  }

  get count(): number {
    return this.earlier.length;
  }

  at(p: number): Vec3 {
    const { places, vertices } = this;
    return p < vertices.length ? vertices[p] : [places[4 * p], places[4 * p + 1], places[4 * p + 2]];
  }

  corners(plane: number): Corners {
    const { planes } = this;
    return [this.at(planes[3 * plane]), this.at(planes[3 * plane + 1]), this.at(planes[3 * plane + 2])];
  }

  exact(p: number): Homogeneous {
    return this.exactPoints.getOrInsertComputed(p, () => {
      const [from, to, plane] = this.origins.slice(6 * p, 6 * p + 3);
      return from < 0 ? homogeneous(this.at(p)) : meeting(this.exact(from), this.exact(to), this.exactPlane(plane));
    });
  }

  /** 1 if the point is in front of the plane, −1 if it is behind and 0 if it is on it. */
  side(plane: number, p: number): number {
    const height = this.height(plane, p);
    if (Math.abs(height) >= this.heightError(plane, p)) return height > 0 ? 1 : height < 0 ? -1 : 0;
    return sideOf(this.exactPlane(plane), this.exact(p));
  }

  /** Adds the plane through two vertices that is parallel to an axis. */
  planeAlong(u: number, v: number, axis: number): number {
    const apex = this.at(u).with(axis, this.at(u)[axis] + 2 * this.extent) as Vec3;
    return this.addPlane(u, v, this.addPoint(apex));
  }

  /** Where the edge uv passes through a plane. */
  piercing(u: number, v: number, plane: number): number {
    const low = Math.min(u, v), high = Math.max(u, v);
    return this.cut(low, high, plane, [~low, high, plane]);
  }

  /** Whether p was made as a `piercing` of the edge uv. */
  isOnEdge(p: number, u: number, v: number): boolean {
    return this.origins[6 * p] === Math.min(u, v) && this.origins[6 * p + 1] === Math.max(u, v);
  }

  /** Where the segment pq, which lies in the planes f and g, passes through the plane h. */
  junction(p: number, q: number, f: number, g: number, h: number): number {
    const low = Math.min(f, g, h), high = Math.max(f, g, h);
    return this.cut(p, q, h, [low, f + g + h - low - high, high]);
  }

  /** Points of one `name` are equal, which spares nearly all exact comparisons. */
  private cut(from: number, to: number, plane: number, name: Triple): number {
    const { places } = this, start = this.at(from), end = this.at(to);
    const height = this.height(plane, from), drop = height - this.height(plane, to);
    const share = Math.max(0, Math.min(1, height / drop));
    const shareError = Math.max(this.heightError(plane, from), this.heightError(plane, to)) / Math.abs(drop);
    const x = end[0] - start[0], y = end[1] - start[1], z = end[2] - start[2];
    const slip = shareError * Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    const rounding = ROUNDING * Math.max(magnitude(start), magnitude(end));
    const error = Math.max(places[4 * from + 3], places[4 * to + 3]) + slip + rounding;
    const place: Vec3 = [start[0] + share * x, start[1] + share * y, start[2] + share * z];
    const p = this.addPoint(place, error, from, to, plane, name);
    if (!(error <= Math.min(this.tolerance, LARGEST_ERROR * magnitude(place)))) {
      const nearest = rounded(this.exact(p));
      places.splice(4 * p, 4, ...nearest, ROUNDING * magnitude(nearest) + RESOLUTION);
    }
    const known = this.findEqual(p);
    if (known < 0) return this.list(p);
    this.dropLast();
    return known;
  }

  private height(plane: number, p: number): number {
    const { places, normals } = this, a = 4 * this.planes[3 * plane], n = 6 * plane;
    let height = 0;
    for (let k = 0; k < 3; k++) height += normals[n + k] * (places[4 * p + k] - places[a + k]);
    return height;
  }

  private heightError(plane: number, p: number): number {
    const { places, normals } = this, a = 4 * this.planes[3 * plane], n = 6 * plane + 3, placeError = places[4 * p + 3];
    let error = 0;
    for (let k = 0; k < 3; k++) {
      error += normals[n + k] * (ROUNDING * Math.abs(places[4 * p + k] - places[a + k]) + placeError);
    }
    return error;
  }

  private exactPlane(plane: number): Homogeneous {
    const corner = (k: number): Homogeneous => this.exact(this.planes[3 * plane + k]);
    return this.exactPlanes.getOrInsertComputed(plane, () => planeThrough(corner(0), corner(1), corner(2)));
  }

  private addPlane(u: number, v: number, w: number): number {
    const a = this.at(u), b = this.at(v), c = this.at(w), first = this.normals.length;
    this.normals.push(0, 0, 0, 0, 0, 0);
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      const left = (b[i] - a[i]) * (c[j] - a[j]), right = (b[j] - a[j]) * (c[i] - a[i]);
      this.normals[first + k] = left - right;
      this.normals[first + 3 + k] = Math.abs(left) + Math.abs(right);
    }
    return this.planes.push(u, v, w) / 3 - 1;
  }

  private addPoint(place: Vec3, error = 0, from = -1, to = -1, plane = -1, name: Triple = [-1, -1, -1]): number {
    if (this.count - this.vertices.length >= this.mostPoints) {
      throw new ShapeError(`the triangles cross at more than ${counted(this.mostPoints, "point")}`);
    }
    this.places.push(place[0], place[1], place[2], error);
    this.origins.push(from, to, plane, name[0], name[1], name[2]);
    return this.earlier.push(-1) - 1;
  }

  private dropLast(): void {
    this.earlier.pop();
    this.exactPoints.delete(this.count);
    this.places.length -= 4;
    this.origins.length -= 6;
  }

  /** Buckets are thin slabs across a direction that no shape favours. `shift` is in tolerances. */
  private bucketOf(p: number, shift: number): number {
    const { places } = this,
      along = 0.3183099 * places[4 * p] + 0.4342945 * places[4 * p + 1] + 0.2360679 * places[4 * p + 2];
    return Math.floor((along / this.tolerance + shift) / 32) & (this.latest.length - 1);
  }

  private list(p: number): number {
    const bucket = this.bucketOf(p, 0);
    this.earlier[p] = this.latest[bucket];
    return this.latest[bucket] = p;
  }

  private findEqual(p: number): number {
    const low = this.bucketOf(p, -3), high = this.bucketOf(p, 3);
    for (let q = this.latest[low]; q >= 0; q = this.earlier[q]) if (this.coincide(p, q)) return q;
    for (let q = this.latest[high]; q >= 0 && high !== low; q = this.earlier[q]) if (this.coincide(p, q)) return q;
    return -1;
  }

  private coincide(p: number, q: number): boolean {
    const { places, origins } = this, placeError = places[4 * p + 3] + places[4 * q + 3];
    let isSameName = true;
    for (let k = 0; k < 3; k++) {
      if (Math.abs(places[4 * p + k] - places[4 * q + k]) > placeError) return false;
      isSameName &&= origins[6 * p + 3 + k] === origins[6 * q + 3 + k];
    }
    return isSameName || areEqual(this.exact(p), this.exact(q));
  }
}
