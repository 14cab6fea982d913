/** How well a skeleton stands for a shape with no primitives: by the spheres, cones and slabs of its own radii (paper 3.1). */
import { seededRandom } from "../base/random.ts";
import { envelopeField } from "../geometry/envelope_field.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import { bounds, type Mesh } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { evenSamples } from "../geometry/sampling.ts";
import { addScaled, cross, perpendicular, pointAt, scale, type Vec3 } from "../geometry/vector.ts";

export interface SkeletonErrors {
  /** The mean of |gap| over the surface, in percent of the longest side. The gap is the least |x − c| − r. */
  skeletonError: number;
  /** The largest |gap|. */
  skeletonWorst: number;
  /** The share of the solid that is inside the envelope. */
  skeletonVolume: number;
}

const SAMPLES = 8000;

export function skeletonErrors(shape: Mesh, skeleton: MedialMesh, bvh: Bvh = buildBvh(shape)): SkeletonErrors {
  // A search draws other samples, so it is not scored on the points that it was fitted to.
  const random = seededRandom(1);
  const { size } = bounds(shape.positions), field = envelopeField(skeleton);
  const { positions, normals } = evenSamples(shape, SAMPLES, random);
  let sum = 0, worst = 0, volume = 0, held = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const p = pointAt(positions, i), gap = Math.abs(field(...p, Infinity));
    sum += gap;
    worst = Math.max(worst, gap);
    // Chords that enter by the cosine law cover a solid evenly (Cauchy), however little of its box it fills.
    const inward = scale(pointAt(normals, i), -1), from = addScaled(p, inward, 1e-7 * size);
    const way = cosineWeighted(inward, random(), random());
    const length = rayCaster(bvh)(...from, ...way, 2 * size) % (2 * size);
    volume += length;
    if (field(...addScaled(from, way, random() * length), Infinity) <= 0) held += length;
  }
  return {
    skeletonError: 100 * sum / SAMPLES / size,
    skeletonWorst: 100 * worst / size,
    skeletonVolume: held / volume,
  };
}

/** A direction about an axis, from two even random numbers, with a density in proportion to its cosine. */
function cosineWeighted(axis: Vec3, height: number, turn: number): Vec3 {
  const x = perpendicular(axis), y = cross(axis, x), angle = 2 * Math.PI * turn;
  const aside = addScaled(scale(x, Math.cos(angle)), y, Math.sin(angle));
  return addScaled(scale(axis, Math.sqrt(1 - height)), aside, Math.sqrt(height));
}
