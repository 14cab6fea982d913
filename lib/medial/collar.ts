/**
 * The surface's own edges, sunk a little into the solid and tied to the medial axis. They pass through every handle and
 * neck, however fine, so they supply the ways that the samples were too sparse to find.
 */
import { type Checkpoint, during } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { nextHalfedge, triangleAt, triangleCorners } from "../geometry/mesh.ts";
import { buildPointBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { nearestPoints } from "../geometry/queries/nearest_points.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { sampleSurface } from "../geometry/sampling.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import {
  addScaled,
  areaNormal,
  commonOutward,
  distance,
  distanceAt,
  pointAt,
  scale,
  unit,
  type Vec3,
} from "../geometry/vector.ts";

/** A vertex sinks by this share of its shortest edge, or of the solid's thickness there if that is less. */
const DEPTH = 0.3;
/** Where sunk edges cross the surface, points are strewn under each triangle, and each is joined to its nearest few. */
const POINTS_PER_TRIANGLE = 20, MOST_POINTS = 20_000, NEIGHBOURS = 16;
/** A sinking ray starts this share of its length under the surface, which it would otherwise hit at once. */
const RAY_START = 1e-4;
/** A point nearer the surface than this share of the size cannot be told from it. */
const LEAST_CLEARANCE = 1e-6;

export class Collar {
  /** Its vertices are numbered on from the axis's. */
  readonly points: Vec3[] = [];
  readonly radii: number[] = [];
  readonly edges: number[][] = [];

  private constructor(private readonly solid: Solid, private readonly axis: MedialMesh) {}

  static async of(solid: Solid, axis: MedialMesh, checkpoint: Checkpoint): Promise<Collar> {
    const collar = new Collar(solid, axis);
    const broken = await collar.sinkEdges(during(checkpoint, 0, 0.7));
    collar.strewUnder(broken);
    if (axis.radii.length === 0) return collar;
    const balls = buildPointBvh(axis.positions);
    // The nearest vertex of the axis: x, y, z and its number.
    const nearest = new Float64Array(4);
    for (const [i, p] of collar.points.entries()) {
      if (i % 1024 === 0) await checkpoint(0.7 + 0.3 * i / collar.points.length);
      distanceToSurface(balls, ...p, nearest);
      if (staysInside(solid, [p, pointAt(nearest, 0)])) collar.edges.push([nearest[3], axis.radii.length + i]);
    }
    return collar;
  }

  /** Adds a point a share of the way to the far side, or to `limit`. Returns its place in `points`, or −1. */
  private sink(from: Vec3, inward: Vec3, limit: number, share: number): number {
    const { solid } = this;
    const start = addScaled(from, inward, RAY_START * limit);
    const room = rayCaster(solid.bvh)(...start, ...inward, limit);
    const p = addScaled(start, inward, share * room);
    const radius = clearance(solid, p);
    if (radius < LEAST_CLEARANCE * solid.size || windingNumber(solid.bvh, p) <= 0) return -1;
    this.radii.push(radius);
    this.points.push(p);
    return this.points.length - 1;
  }

  private join(i: number, j: number): boolean {
    const inside = i >= 0 && j >= 0 && staysInside(this.solid, [this.points[i], this.points[j]]);
    if (inside) this.edges.push([i, j].map((k) => k + this.axis.radii.length));
    return inside;
  }

  /** Returns the surface's vertices at which an edge could not be sunk. */
  private async sinkEdges(checkpoint: Checkpoint): Promise<Set<number>> {
    const { mesh } = this.solid, { positions, triangles } = mesh;
    const sunk = new Int32Array(positions.length / 3);
    const broken = new Set<number>();
    for (const [v, fan] of Map.groupBy(triangles.keys(), (h) => triangles[h])) {
      if (this.points.length % 1024 === 0) await checkpoint(this.points.length / sunk.length / 2);
      const outward = commonOutward(fan.map((h) => unit(areaNormal(...triangleCorners(mesh, h / 3 | 0)))));
      const shortest = fan.reduce(
        (least, h) => Math.min(least, distanceAt(positions, v, triangles[nextHalfedge(h)])),
        Infinity,
      );
      sunk[v] = this.sink(pointAt(positions, v), scale(outward, -1), shortest, DEPTH);
    }
    for (const [h, u] of triangles.entries()) {
      if (h % 8192 === 0) await checkpoint(0.5 + h / triangles.length / 2);
      const v = triangles[nextHalfedge(h)];
      if (u < v && !this.join(sunk[u], sunk[v])) broken.add(u).add(v);
    }
    return broken;
  }

  private strewUnder(vertices: Set<number>): void {
    const { mesh } = this.solid;
    const random = seededRandom(1);
    const first = this.points.length;
    const chosen = new Float64Array(mesh.triangles.length / 3).map((_, t) =>
      +triangleAt(mesh.triangles, t).some((v) => vertices.has(v))
    );
    const count = Math.min(POINTS_PER_TRIANGLE * chosen.reduce((sum, one) => sum + one), MOST_POINTS);
    if (count === 0) return;
    const { positions, normals, triangles } = sampleSurface(mesh, count, random, chosen);
    triangles.forEach((t, i) => {
      const [a, b, c] = triangleCorners(mesh, t);
      const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
      // Anywhere between the two walls, but clear of both.
      const depth = 0.1 + 0.8 * random();
      this.sink(pointAt(positions, i), scale(pointAt(normals, i), -1), longest, depth);
    });
    const nearest = nearestPoints(Float64Array.from(this.points.flat()));
    for (let i = first; i < this.points.length; i++) {
      for (const j of nearest(i, NEIGHBOURS, this.radii[i])) this.join(i, j);
    }
  }
}
