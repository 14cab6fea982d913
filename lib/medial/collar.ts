/**
 * The collar is a copy of the surface's edges, offset into the solid and joined to the medial axis. It passes through
 * every handle and neck, however thin, so it supplies the paths that sparse samples missed.
 */
import { type Checkpoint, during } from "../base/progress.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { halfedgesOf, nextHalfedge, triangleAt, triangleCorners } from "../geometry/mesh.ts";
import { buildPointBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { thicknessAt } from "../geometry/queries/medial_ball.ts";
import { clearance, type Solid, staysInside } from "../geometry/solid.ts";
import {
  add,
  addScaled,
  areaNormal,
  centroid,
  commonOutward,
  distance,
  distanceAt,
  lerp,
  pointAt,
  scale,
  unit,
  type Vec3,
} from "../geometry/vector.ts";

/** The offset, as a share of the solid's thickness, or of the nearest edges' length if that is less. */
const DEPTH = 0.3;
/** A point nearer the surface than this share of the size cannot be told from it. */
const LEAST_CLEARANCE = 1e-7;

/** A ray from the surface inward, with the numbers of its points. Each is `DEPTH` times as deep as the last. */
interface InwardRay {
  from: Vec3;
  inward: Vec3;
  /** The depth of the next. */
  depth: number;
  points: number[];
}

export class Collar {
  /** Its vertices are numbered on from the axis's. */
  readonly points: Vec3[] = [];
  readonly radii: number[] = [];
  readonly edges: number[][] = [];

  private constructor(private readonly solid: Solid, private readonly axis: MedialMesh) {}

  static async of(solid: Solid, axis: MedialMesh, checkpoint: Checkpoint): Promise<Collar> {
    const collar = new Collar(solid, axis);
    await collar.sinkEdges(during(checkpoint, 0, 0.7));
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

  private rayFrom(from: Vec3, outward: Vec3, limit: number): InwardRay {
    const room = Math.min(limit, thicknessAt(this.solid, from, unit(outward)));
    return { from, inward: scale(unit(outward), -1), depth: DEPTH * room, points: [] };
  }

  /** The index in `points` of a ray's k-th point, or −1 if that is not clearly inside the solid. */
  private pointOf(ray: InwardRay, k: number): number {
    const { solid } = this, { from, inward, points } = ray;
    for (; points.length <= k; ray.depth *= DEPTH) {
      const p = addScaled(from, inward, ray.depth), radius = clearance(solid, p);
      const isInside = radius >= LEAST_CLEARANCE * solid.size && windingNumber(solid.bvh, p) > 0;
      if (isInside) this.radii.push(radius);
      points.push(isInside ? this.points.push(p) - 1 : -1);
      this.join(points.at(-2) ?? -1, points.at(-1)!);
    }
    return points[k];
  }

  /** Joins two rays by the deepest edge that stays inside. */
  private joinUnder(a: InwardRay, b: InwardRay): void {
    const hasNext = (ray: InwardRay, k: number): boolean =>
      k + 1 < ray.points.length || ray.depth > LEAST_CLEARANCE * this.solid.size;
    for (let i = 0, j = 0; !this.join(this.pointOf(a, i), this.pointOf(b, j));) {
      if (!hasNext(a, i) && !hasNext(b, j)) return;
      i += +hasNext(a, i);
      j += +hasNext(b, j);
    }
  }

  private join(i: number, j: number): boolean {
    const inside = i >= 0 && j >= 0 && staysInside(this.solid, [this.points[i], this.points[j]]);
    if (inside) this.edges.push([i, j].map((k) => k + this.axis.radii.length));
    return inside;
  }

  private normalOf(h: number): Vec3 {
    return unit(areaNormal(...triangleCorners(this.solid.mesh, h / 3 | 0)));
  }

  private async sinkEdges(checkpoint: Checkpoint): Promise<void> {
    const { positions, triangles } = this.solid.mesh;
    const corners: InwardRay[] = [], broken = new Set<number>();
    for (const [v, fan] of Map.groupBy(triangles.keys(), (h) => triangles[h])) {
      if (v % 1024 === 0) await checkpoint(this.points.length / positions.length);
      const shortest = fan.reduce(
        (least, h) => Math.min(least, distanceAt(positions, v, triangles[nextHalfedge(h)])),
        Infinity,
      );
      corners[v] = this.rayFrom(pointAt(positions, v), commonOutward(fan.map((h) => this.normalOf(h))), shortest);
      this.pointOf(corners[v], 0);
    }
    for (const [h, u] of triangles.entries()) {
      if (h % 8192 === 0) await checkpoint((1 + h / triangles.length) / 3);
      const v = triangles[nextHalfedge(h)];
      if (u < v && !this.join(corners[u].points[0], corners[v].points[0])) broken.add(u).add(v);
    }
    // A saddle vertex may have no direction that leads under all its triangles. A triangle's centre and an edge's
    // middle always have one.
    const middles = new Map<number, InwardRay>();
    for (let t = 0; t < triangles.length / 3; t++) {
      if (t % 1024 === 0) await checkpoint((2 + 3 * t / triangles.length) / 3);
      if (triangleAt(triangles, t).some((v) => broken.has(v))) this.sinkTriangle(t, corners, middles);
    }
  }

  /** Joins the centre of a triangle to its corners and to the middles of its sides, which it shares by half-edge. */
  private sinkTriangle(t: number, corners: readonly InwardRay[], middles: Map<number, InwardRay>): void {
    const { mesh, twins } = this.solid, points = triangleCorners(mesh, t), normal = this.normalOf(3 * t);
    const centre = this.rayFrom(centroid(points), normal, Math.max(...points.map((p) => distance(p, points[0]))));
    for (const h of halfedgesOf(t)) {
      const a = points[h % 3], b = points[(h + 1) % 3];
      const middle = middles.get(twins[h]) ??
        this.rayFrom(lerp(a, b, 0.5), add(normal, this.normalOf(twins[h])), distance(a, b));
      middles.set(h, middle);
      this.joinUnder(centre, middle);
      this.joinUnder(centre, corners[mesh.triangles[h]]);
    }
  }
}
