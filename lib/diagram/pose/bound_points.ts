/**
 * Skinning. With p a point's foot on a bone, p′ the same place on the posed bone, and R the blend
 * of the bones' quaternions, x′ = Σ w·p′ + R·(x − Σ w·p). So bones stretch, and radii keep their length.
 * On the inner side of a bend that would bring a point nearer to its bones and cut a notch, so there it is moved out.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { heedStop } from "../../base/stop.ts";
import type { Quaternion } from "../../geometry/quaternion.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { Influences, Skin } from "./skin.ts";

/** A point is moved out by at most this factor, which is the mitre of a bend of about 100°. */
const GREATEST_SWELL = 1.5;

const foot = newFoot();

export class BoundPoints {
  /** Σ w·|x − p| for each point. */
  private readonly radii: Float64Array;
  /** Point i has the entries from `starts[i]` up to `starts[i + 1]`. */
  private readonly starts: number[] = [0];
  private readonly bones: number[] = [];
  private readonly weights: number[] = [];
  /** For each entry, its weight divided among its bone's three corners as its foot is. */
  private readonly shares: number[] = [];
  /** x − Σ w·p for each point. */
  private readonly offsets: Float64Array;
  /** Three vertices for each bone; the last of an edge is repeated. */
  private readonly corners: Uint32Array;

  private constructor(private readonly skin: Skin, readonly points: Float64Array) {
    this.offsets = points.slice();
    this.radii = new Float64Array(points.length / 3);
    this.corners = Uint32Array.from(skin.bones.flatMap(({ simplex: s }) => [s[0], s[1] ?? s[0], s.at(-1)!]));
  }

  /** The points must lie in the skin's solid, or on it. */
  static async of(
    skin: Skin,
    points: Float64Array,
    checkpoint: Checkpoint,
    influencesOf: (p: Vec3, i: number) => Influences,
  ): Promise<BoundPoints> {
    const bound = new BoundPoints(skin, points);
    for (let i = 0; i < points.length / 3; i++) {
      if (i % 1024 === 0) await checkpoint(3 * i / points.length);
      const p = pointAt(points, i);
      for (const { bone, weight } of influencesOf(p, i)) {
        bound.radii[i] += weight * closestOnSimplex(skin.bones[bone].corners, p[0], p[1], p[2], foot);
        bound.weights.push(weight);
        bound.bones.push(bone);
        bound.shares.push(weight * (1 - foot[3] - foot[4]), weight * foot[3], weight * foot[4]);
        for (let k = 0; k < 3; k++) bound.offsets[3 * i + k] -= weight * foot[k];
      }
      bound.starts.push(bound.bones.length);
    }
    return bound;
  }

  /** Where the points are when the skeleton's vertices are at `posed`. Those whose bones stay put keep every bit. */
  at(posed: Float64Array, rotations: readonly Quaternion[] = this.skin.rotationsAt(posed)): Float64Array {
    const { starts, bones, weights, shares, offsets, corners, skin } = this;
    const quaternions = Float64Array.from(rotations.flat());
    const shifts = posed.map((x, i) => x - skin.skeleton.positions[i]), places = this.points.slice();
    const elements = skin.bones.map(({ simplex }) => Float64Array.from(simplex.flatMap((v) => pointAt(posed, v))));
    for (let i = 0; i + 1 < starts.length; i++) {
      heedStop();
      const lead = 4 * bones[starts[i]];
      let x = 0, y = 0, z = 0, w = 0, dx = 0, dy = 0, dz = 0;
      for (let entry = starts[i]; entry < starts[i + 1]; entry++) {
        for (let k = 0; k < 3; k++) {
          const share = shares[3 * entry + k], v = 3 * corners[3 * bones[entry] + k];
          dx += share * shifts[v];
          dy += share * shifts[v + 1];
          dz += share * shifts[v + 2];
        }
        // q and −q are one rotation; the one nearer to the heaviest bone's is taken.
        const q = 4 * bones[entry];
        const agreement = quaternions[q] * quaternions[lead] + quaternions[q + 1] * quaternions[lead + 1] +
          quaternions[q + 2] * quaternions[lead + 2] +
          quaternions[q + 3] * quaternions[lead + 3];
        const weight = agreement < 0 ? -weights[entry] : weights[entry];
        x += weight * quaternions[q];
        y += weight * quaternions[q + 1];
        z += weight * quaternions[q + 2];
        w += weight * quaternions[q + 3];
      }
      // R·o − o = w·t + (x, y, z) × t, where t = 2·(x, y, z) × o / |q|².
      const twice = 2 / (x * x + y * y + z * z + w * w);
      const ox = offsets[3 * i], oy = offsets[3 * i + 1], oz = offsets[3 * i + 2];
      const tx = twice * (y * oz - z * oy), ty = twice * (z * ox - x * oz), tz = twice * (x * oy - y * ox);
      const rx = w * tx + y * tz - z * ty, ry = w * ty + z * tx - x * tz, rz = w * tz + x * ty - y * tx;
      const px = places[3 * i] + dx + rx, py = places[3 * i + 1] + dy + ry, pz = places[3 * i + 2] + dz + rz;
      const swell = this.swellAt(i, elements, px, py, pz) - 1;
      places[3 * i] = px + swell * (ox + rx);
      places[3 * i + 1] = py + swell * (oy + ry);
      places[3 * i + 2] = pz + swell * (oz + rz);
    }
    return places;
  }

  /** By what factor a point that has come to x, y, z is nearer to its bones than at rest. It is at least 1. */
  private swellAt(i: number, elements: readonly Float64Array[], x: number, y: number, z: number): number {
    const { starts, bones, weights } = this;
    if (starts[i + 1] - starts[i] === 1) return 1;
    let radius = 0;
    for (let entry = starts[i]; entry < starts[i + 1]; entry++) {
      radius += weights[entry] * closestOnSimplex(elements[bones[entry]], x, y, z, foot);
    }
    return radius < this.radii[i] ? Math.min(this.radii[i] / radius, GREATEST_SWELL) : 1;
  }
}
