/** What the envelope is measured against: points of the surface, and the balls along the eroded axis. */
import type { Random } from "../../base/random.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { evenSamples } from "../../geometry/sampling.ts";
import { spatialOrder } from "../../geometry/spatial_order.ts";
import { distanceAt, pointAt, type Vec3 } from "../../geometry/vector.ts";
import type { ErodedAxis } from "./erosion.ts";

/** The rim of a sheet counts as this share of a curve. It is ragged, and so several times as long as the sheet's outline. */
const RIM = 0.1;

/**
 * A ball, of which a point of the surface is one with no radius. Its gap is how far it sticks out of the envelope: the
 * field at its centre, plus its radius. It costs linear·|gap| + quadratic·gap².
 */
export interface Sample {
  centre: Vec3;
  radius: number;
  linear: number;
  quadratic: number;
}

/** Their cost is weight × the mean of |gap| over the surface. */
export function surfaceSamples(mesh: Mesh, count: number, weight: number, random: Random): Sample[] {
  const { positions } = evenSamples(mesh, count, random);
  const linear = weight / count;
  return Array.from({ length: count }, (_, i) => ({ centre: pointAt(positions, i), radius: 0, linear, quadratic: 0 }));
}

/** Their cost is weight × ∫ (gap / w)² ds / w along curves of half-width w, so a thin limb or a narrowing counts by its own size. */
export function curveSamples({ positions, radii, edges, faceCounts, widths }: ErodedAxis, weight: number): Sample[] {
  const lengths = new Float64Array(radii.length);
  edges.forEach((v, end) => {
    const faces = faceCounts[end >> 1];
    if (faces < 2) lengths[v] += (faces === 0 ? 1 : RIM) * distanceAt(positions, v, edges[end ^ 1]) / 2;
  });
  return Array.from(spatialOrder(positions)).filter((v) => lengths[v] > 0).map((v) => ({
    centre: pointAt(positions, v),
    radius: radii[v],
    linear: 0,
    quadratic: weight * lengths[v] / widths[v] ** 3,
  }));
}
