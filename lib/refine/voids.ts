/**
 * Where no element sees a small pocket of the solid, the primitives round it may close it off as a void. No primitive
 * can fill it, so it is opened to the outside instead: it becomes a pit, and the union keeps the shape's topology.
 */
import { distanceToSurface } from "../geometry/bvh_queries.ts";
import { type Mesh, shells, triangleCorners } from "../geometry/mesh.ts";
import { segmentMeetsTriangle } from "../geometry/predicates.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, areaNormal, distance, lerp, norm, pointAt, unit, type Vec3 } from "../geometry/vector.ts";

/** A segment from within a void to just outside the target, which no primitive may touch. */
export type Vent = [Vec3, Vec3];

/**
 * A vent for each void of a reconstruction: with `choice` from 0 towards 1, from the most promising to the least.
 * The largest voids are the solid's own cavities, and get none.
 */
export function ventsOf({ bvh, cavities, size }: Solid, reconstruction: Mesh, choice: number): Vent[] {
  const hollow = shells(reconstruction).filter(({ volume }) => volume < 0).sort((a, b) => a.volume - b.volume);
  const closest = new Float64Array(4);
  return hollow.slice(cavities.length).map(({ triangles }) => {
    const options = triangles.map((t): [Vent, number] => {
      const [a, b, c] = triangleCorners(reconstruction, t), normal = areaNormal(a, b, c);
      const start = addScaled(lerp(a, lerp(b, c, 1 / 2), 2 / 3), unit(normal), 1e-8 * size);
      distanceToSurface(bvh, ...start, closest);
      const end = lerp(start, pointAt(closest, 0), 1.001);
      // A wide wall gives a wide mouth.
      return [[start, end], distance(start, end) / Math.sqrt(norm(normal))];
    });
    return options.sort((a, b) => a[1] - b[1])[Math.floor(choice * options.length)][0];
  });
}

/** The first vent that a triangle blocks. */
export function blockedVent(vents: readonly Vent[], a: Vec3, b: Vec3, c: Vec3): Vent | undefined {
  return vents.find(([start, end]) => segmentMeetsTriangle(start, end, a, b, c));
}

export function blocksAny(vents: readonly Vent[], mesh: Mesh): boolean {
  for (let t = 0; t < mesh.triangles.length / 3; t++) if (blockedVent(vents, ...triangleCorners(mesh, t))) return true;
  return false;
}
