/** Measures the surface along one element's rays. */
import { addScaled, cross, distance, dot, lerp, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { LEAST_COSINE } from "./triangle_errors.ts";
import type { Constraints } from "./constraints.ts";

/** A crease turns the surface by at least this many radians. Gentler ones are left to ordinary vertices. */
const LEAST_TURN = 0.55;
/** The sides of a crease are straight to within this share of its height. Over a parabola it would be a half. */
const STRAIGHTNESS = 0.1;
/** A vertex nearer to an end than this share of its edge would make slivers. */
const MARGIN = 0.05;

export class Probe {
  constructor(private readonly constraints: Constraints, private readonly footOf: (p: Vec3) => Vec3) {}

  /** How far the surface is beyond a point: along its ray, or else across a surface with the given normal. */
  gap(p: Vec3, normal?: Vec3): number {
    const foot = this.footOf(p), direction = unit(sub(p, foot));
    const along = this.constraints.exit({ foot, direction }) - distance(p, foot);
    return normal ? along * Math.max(dot(normal, direction), LEAST_COSINE) : along;
  }

  /** The mean curvature at a point of the surface, over the distance `reach`. `x` is a unit tangent. */
  curvature(p: Vec3, normal: Vec3, x: Vec3, reach: number): number {
    const y = cross(normal, x);
    const drop = (axis: Vec3, way: number): number => -this.gap(addScaled(p, axis, way * reach), normal);
    return (drop(x, 1) + drop(x, -1) + drop(y, 1) + drop(y, -1)) / 2 / reach ** 2;
  }

  /**
   * The share of the way from a to b, to within `precision`, at which a crease crosses, if one does. `lean` is the
   * cosine between ray and normal, negated where the surface is concave. Over a crease the gap has one peak, and is
   * linear on either side.
   */
  crease(a: Vec3, b: Vec3, lean: number, precision: number): number | undefined {
    const height = (t: number): number => this.gap(lerp(a, b, t)) * lean;
    let low = 0, high = 1;
    while (high - low > Math.min(precision, 1 / 8)) {
      const centre = (low + high) / 2, aside = (high - low) / 32;
      if (height(centre - aside) < height(centre + aside)) low = centre - aside;
      else high = centre + aside;
    }
    const t = (low + high) / 2, peak = height(t), turn = peak / distance(a, b) / t / (1 - t);
    if (turn < LEAST_TURN || Math.min(t, 1 - t) < MARGIN) return undefined;
    const bow = (end: number): number => Math.abs(height((t + end) / 2) - (peak + height(end)) / 2);
    return bow(0) + bow(1) < STRAIGHTNESS * peak ? t : undefined;
  }
}
