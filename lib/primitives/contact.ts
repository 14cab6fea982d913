/** Which points of the target a fitted primitive meets, judged at the resolution of the target and not the fit's. */
import { nextHalfedge, twinHalfedges } from "../geometry/mesh.ts";
import type { Foot } from "../geometry/queries/closest_point.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import type { Solid } from "../geometry/solid.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { centroidOf, meanRadius, standardRadius } from "./element.ts";
import type { Fit } from "./fit.ts";

/** A ray goes this share of the way to a point of the surface, which would otherwise hide itself. */
const ALMOST = 1 - 1e-6;

/** Whether nothing lies between a foot and a point of the surface. */
export function isSeen({ bvh }: Solid, foot: Foot, x: number, y: number, z: number): boolean {
  return rayCaster(bvh)(foot[0], foot[1], foot[2], x - foot[0], y - foot[1], z - foot[2], ALMOST) === ALMOST;
}

export class Contact {
  /** The template on the boundary of the element's ε-neighbourhood, which is convex, about its centroid. */
  private readonly chart: Float64Array;
  private readonly centroid: Vec3;
  private readonly epsilon: number;
  private readonly twins: Int32Array;
  /** The reach of each direction, in standard radii. One that touches the target reaches the growth limit. */
  private readonly reach: Float64Array;
  private readonly leastReach: number;
  private lastFound = 0;

  constructor(readonly fit: Fit, readonly limit: number) {
    const { feet, directions, triangles } = fit.template;
    this.centroid = centroidOf(fit.element);
    this.epsilon = meanRadius(fit.element);
    this.chart = feet.map((x, i) => x - this.centroid[i % 3] + this.epsilon * directions[i]);
    this.twins = twinHalfedges(triangles, fit.radii.length);
    this.reach = fit.radii.map((r, i) => r === fit.ceiling[i] ? limit : Math.min(limit, r / fit.initial[i]));
    this.leastReach = this.reach.reduce((least, reach) => Math.min(least, reach));
  }

  /** The template triangle round the direction from a foot to a point `radius` away, by a walk from the last one. */
  triangleToward(foot: ArrayLike<number>, x: number, y: number, z: number, radius: number): number {
    const { chart, centroid } = this, { triangles } = this.fit.template;
    // The point's place on the chart.
    const share = this.epsilon / radius;
    const px = foot[0] - centroid[0] + share * (x - foot[0]);
    const py = foot[1] - centroid[1] + share * (y - foot[1]);
    const pz = foot[2] - centroid[2] + share * (z - foot[2]);
    let t = this.lastFound;
    walk: for (let step = 0, entered = -1; step < triangles.length; step++) {
      for (let k = 0; k < 3; k++) {
        const h = 3 * t + (k + step) % 3;
        if (h === entered) continue;
        const a = 3 * triangles[h], b = 3 * triangles[nextHalfedge(h)];
        const side = px * (chart[a + 1] * chart[b + 2] - chart[a + 2] * chart[b + 1]) +
          py * (chart[a + 2] * chart[b] - chart[a] * chart[b + 2]) +
          pz * (chart[a] * chart[b + 1] - chart[a + 1] * chart[b]);
        if (side >= 0) continue;
        entered = this.twins[h];
        t = entered / 3 | 0;
        continue walk;
      }
      break;
    }
    this.lastFound = t;
    return t;
  }

  /** Whether the fit is in contact with the target, or passes the point, in the direction of a point it sees. */
  reaches(foot: Foot, x: number, y: number, z: number, radius: number): boolean {
    const needed = radius / standardRadius(this.fit.element, foot);
    if (needed <= this.leastReach) return true;
    if (needed > this.limit) return false;
    const { triangles } = this.fit.template;
    const h = 3 * this.triangleToward(foot, x, y, z, radius);
    return needed <= Math.max(this.reach[triangles[h]], this.reach[triangles[h + 1]], this.reach[triangles[h + 2]]);
  }
}
