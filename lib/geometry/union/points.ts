/**
 * The vertices and triangles of some meshes, and the points where those cut each other. A point is kept as doubles with
 * a bound on their error, and is worked out exactly only for a question that those cannot answer. No two points are
 * equal, and no two triangles.
 */
import { ShapeError } from "../../base/errors.ts";
import { withRoom } from "../../base/lists.ts";
import { counted } from "../../base/words.ts";
import { bounds, type Corners, type Mesh, triangleAt } from "../mesh.ts";
import { ROUNDING, side } from "../predicates.ts";
import type { Vec3 } from "../vector.ts";
import * as exactly from "./homogeneous.ts";
import { type Homogeneous, magnitude } from "./homogeneous.ts";

/** Keeps the memory to a few gigabytes. */
export const MOST_POINTS = 10_000_000;
/** A coordinate nearer to 0 than this is taken for 0, since products of it would underflow. */
const TINY = 1e-80;
/** A point that doubles cannot place within this share of the size, or of its own magnitude, is rounded from its exact value. */
const LARGEST_ERROR = 2 ** -30;
/**
 * A point's record: the ends of a segment and the plane that cuts it there, and three numbers that name it, all −1 for
 * a vertex; the point before it in its bucket; and the last plane whose least vertex it is.
 */
const FROM = 0, TO = 1, PLANE = 2, NAME = 3, EARLIER = 6, LAST_PLANE = 7, RECORD = 8;

export function withoutUnderflow(mesh: Mesh): Mesh {
  if (mesh.positions.every((x) => x === 0 || Math.abs(x) >= TINY)) return mesh;
  return { positions: mesh.positions.map((x) => Math.abs(x) < TINY ? 0 : x), triangles: mesh.triangles };
}

export class Points {
  count = 0;
  planeCount = 0;
  /** x, y and z of each point, and how far each of the three may be off. */
  places: Float64Array;
  /** Three vertices for each plane. A triangle has the number of its plane. */
  planes: Uint32Array;
  /** For each plane the one before it with the same least vertex. */
  private earlierPlanes: Int32Array;
  private records: Int32Array;
  /** A hash table of places: the latest point in each bucket. */
  private readonly latest: Int32Array;
  private readonly exactPoints = new Map<number, Homogeneous>();
  private readonly tolerance: number;
  /** How far the last `height` may be off. */
  private heightError = 0.5;
  private crossings = 0;

  /** The meshes give only the scale and the room. */
  constructor(meshes: readonly Mesh[], private readonly mostCrossings: number) {
    const boxes = meshes.map(({ positions }) => bounds(positions));
    const { min, max, size } = bounds(boxes.flatMap(({ min, max }) => [...min, ...max]));
    const corners = meshes.reduce((sum, { triangles }) => sum + triangles.length, 0);
    this.tolerance = LARGEST_ERROR * size + ROUNDING * Math.max(magnitude(min), magnitude(max));
    this.latest = new Int32Array(2 ** Math.ceil(Math.log2(corners + 5e4))).fill(-1);
    this.places = new Float64Array(corners);
    this.records = new Int32Array(2 * corners);
    this.planes = new Uint32Array(corners);
    this.earlierPlanes = new Int32Array(corners / 3);
  }

  /** The numbers of a mesh's vertices and triangles. Those that are new are added. */
  add({ positions: p, triangles: t }: Mesh): { vertices: Uint32Array; triangles: Uint32Array } {
    const vertices = new Uint32Array(p.length / 3), triangles = new Uint32Array(t.length / 3);
    for (let i = 0; i < p.length; i += 3) vertices[i / 3] = this.vertex(p[i], p[i + 1], p[i + 2]);
    for (let h = 0; h < t.length; h += 3) {
      triangles[h / 3] = this.plane(vertices[t[h]], vertices[t[h + 1]], vertices[t[h + 2]]);
    }
    return { vertices, triangles };
  }

  at(p: number): Vec3 {
    return [this.places[4 * p], this.places[4 * p + 1], this.places[4 * p + 2]];
  }

  corners(plane: number): Corners {
    const { planes } = this;
    return [this.at(planes[3 * plane]), this.at(planes[3 * plane + 1]), this.at(planes[3 * plane + 2])];
  }

  exact(p: number): Homogeneous {
    return this.exactPoints.getOrInsertComputed(p, () => {
      const { records } = this, at = RECORD * p;
      if (records[at + FROM] < 0) return exactly.homogeneous(this.at(p));
      const plane = this.exactPlane(...triangleAt(this.planes, records[at + PLANE]));
      return exactly.meeting(this.exact(records[at + FROM]), this.exact(records[at + TO]), plane);
    });
  }

  /** 1 if p is in front of the plane through three vertices, −1 if it is behind and 0 if it is on it. */
  side(a: number, b: number, c: number, p: number): number {
    const height = this.height(a, b, c, p);
    if (Math.abs(height) >= this.heightError) return height > 0 ? 1 : height < 0 ? -1 : 0;
    if (this.records[RECORD * p + FROM] < 0) return Math.sign(side(this.at(a), this.at(b), this.at(c), this.at(p))) | 0;
    return exactly.sideOf(this.exactPlane(a, b, c), this.exact(p));
  }

  /** The plane through two vertices that is parallel to an axis. */
  planeAlong(u: number, v: number, axis: number): number {
    const apex = this.at(u);
    apex[axis] += 2 * Math.max(magnitude(apex), magnitude(this.at(v)));
    return this.plane(u, v, this.vertex(...apex));
  }

  /** Where the edge uv passes through a plane. Its rounding does not depend on how the vertices are numbered. */
  piercing(u: number, v: number, plane: number): number {
    const { places: p } = this;
    const isForward = (p[4 * u] - p[4 * v] || p[4 * u + 1] - p[4 * v + 1] || p[4 * u + 2] - p[4 * v + 2]) < 0;
    return isForward ? this.cut(u, v, plane, ~u, v, plane) : this.cut(v, u, plane, ~v, u, plane);
  }

  /** Whether p was made as a `piercing` of the edge uv. */
  isOnEdge(p: number, u: number, v: number): boolean {
    const from = this.records[RECORD * p + FROM], to = this.records[RECORD * p + TO];
    return from === u && to === v || from === v && to === u;
  }

  /** Where the segment pq, which lies in the planes f and g, passes through the plane h. */
  junction(p: number, q: number, f: number, g: number, h: number): number {
    const low = Math.min(f, g, h), high = Math.max(f, g, h);
    return this.cut(p, q, h, low, f + g + h - low - high, high);
  }

  private vertex(x: number, y: number, z: number): number {
    this.propose(x, y, z, 0);
    const p = this.accept();
    if (this.records[RECORD * p + FROM] < 0) return p;
    // Triangles have crossed just there.
    this.places.set([x, y, z, 0], 4 * p);
    this.records.fill(-1, RECORD * p, RECORD * p + EARLIER);
    return p;
  }

  private plane(a: number, b: number, c: number): number {
    const last = RECORD * Math.min(a, b, c) + LAST_PLANE;
    for (let plane = this.records[last]; plane >= 0; plane = this.earlierPlanes[plane]) {
      const u = this.planes[3 * plane], v = this.planes[3 * plane + 1], w = this.planes[3 * plane + 2];
      if (u === a && v === b && w === c || u === b && v === c && w === a || u === c && v === a && w === b) return plane;
    }
    const plane = this.planeCount++, planes = this.planes = withRoom(this.planes, 3 * this.planeCount);
    planes[3 * plane] = a;
    planes[3 * plane + 1] = b;
    planes[3 * plane + 2] = c;
    this.earlierPlanes = withRoom(this.earlierPlanes, this.planeCount);
    this.earlierPlanes[plane] = this.records[last];
    return this.records[last] = plane;
  }

  /** Points with one name, i j k, are equal, which spares nearly all exact comparisons. */
  private cut(from: number, to: number, plane: number, i: number, j: number, k: number): number {
    const { places, planes } = this, a = planes[3 * plane], b = planes[3 * plane + 1], c = planes[3 * plane + 2];
    const height = this.height(a, b, c, from), heightError = this.heightError, drop = height - this.height(a, b, c, to);
    const share = Math.max(0, Math.min(1, height / drop));
    const shareError = Math.max(heightError, this.heightError) / Math.abs(drop);
    const start = this.at(from), end = this.at(to), x = end[0] - start[0], y = end[1] - start[1], z = end[2] - start[2];
    const slip = shareError * Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    const rounding = ROUNDING * Math.max(magnitude(start), magnitude(end));
    const error = Math.max(places[4 * from + 3], places[4 * to + 3]) + slip + rounding;
    this.propose(start[0] + share * x, start[1] + share * y, start[2] + share * z, error);
    const { records, count: p } = this, at = RECORD * p;
    records[at + FROM] = from;
    records[at + TO] = to;
    records[at + PLANE] = plane;
    records[at + NAME] = i;
    records[at + NAME + 1] = j;
    records[at + NAME + 2] = k;
    if (!(error <= Math.min(this.tolerance, LARGEST_ERROR * magnitude(this.at(p))))) {
      const nearest = exactly.rounded(this.exact(p));
      this.places.set([...nearest, ROUNDING * magnitude(nearest) + exactly.RESOLUTION], 4 * p);
    }
    const accepted = this.accept();
    if (accepted === p && ++this.crossings > this.mostCrossings) {
      throw new ShapeError(`the triangles cross at more than ${counted(this.mostCrossings, "point")}`);
    }
    return accepted;
  }

  /** (p − a) · (b − a) × (c − a) */
  private height(a: number, b: number, c: number, p: number): number {
    const { places } = this, x = places[4 * a], y = places[4 * a + 1], z = places[4 * a + 2];
    const ux = places[4 * b] - x, uy = places[4 * b + 1] - y, uz = places[4 * b + 2] - z;
    const vx = places[4 * c] - x, vy = places[4 * c + 1] - y, vz = places[4 * c + 2] - z;
    const px = places[4 * p] - x, py = places[4 * p + 1] - y, pz = places[4 * p + 2] - z, error = places[4 * p + 3];
    this.heightError = (Math.abs(uy * vz) + Math.abs(uz * vy)) * (ROUNDING * Math.abs(px) + error) +
      (Math.abs(uz * vx) + Math.abs(ux * vz)) * (ROUNDING * Math.abs(py) + error) +
      (Math.abs(ux * vy) + Math.abs(uy * vx)) * (ROUNDING * Math.abs(pz) + error);
    return (uy * vz - uz * vy) * px + (uz * vx - ux * vz) * py + (ux * vy - uy * vx) * pz;
  }

  private exactPlane(a: number, b: number, c: number): Homogeneous {
    return exactly.planeThrough(this.exact(a), this.exact(b), this.exact(c));
  }

  /** Writes a point after the last, as a vertex. */
  private propose(x: number, y: number, z: number, error: number): void {
    const p = this.count, places = this.places = withRoom(this.places, 4 * (p + 1));
    places[4 * p] = x;
    places[4 * p + 1] = y;
    places[4 * p + 2] = z;
    places[4 * p + 3] = error;
    this.records = withRoom(this.records, RECORD * (p + 1));
    for (let k = 0; k < RECORD; k++) this.records[RECORD * p + k] = -1;
  }

  /** Adds the point that was proposed, or gives the one that is equal to it. */
  private accept(): number {
    const { places, records, latest, count: p } = this, mask = latest.length - 1;
    // Buckets are slabs 32 tolerances thick, across a direction that no shape favours.
    const along = 0.3183099 * places[4 * p] + 0.4342945 * places[4 * p + 1] + 0.2360679 * places[4 * p + 2];
    const slab = along / this.tolerance / 32, low = Math.floor(slab - 0.1) & mask, high = Math.floor(slab + 0.1) & mask;
    const known = Math.max(this.equalIn(low, p), high === low ? -1 : this.equalIn(high, p));
    if (known >= 0) {
      this.exactPoints.delete(p);
      return known;
    }
    records[RECORD * p + EARLIER] = latest[Math.floor(slab) & mask];
    return latest[Math.floor(slab) & mask] = this.count++;
  }

  private equalIn(bucket: number, p: number): number {
    let q = this.latest[bucket];
    while (q >= 0 && !this.coincide(p, q)) q = this.records[RECORD * q + EARLIER];
    return q;
  }

  private coincide(p: number, q: number): boolean {
    const { places, records } = this, placeError = places[4 * p + 3] + places[4 * q + 3];
    let isSameName = true;
    for (let k = 0; k < 3; k++) {
      if (Math.abs(places[4 * p + k] - places[4 * q + k]) > placeError) return false;
      isSameName &&= records[RECORD * p + NAME + k] === records[RECORD * q + NAME + k];
    }
    return isSameName || exactly.areEqual(this.exact(p), this.exact(q));
  }
}
