/** Refuses what no repair can make a solid of. */
import { ShapeError } from "../base/errors.ts";
import { bounds, type Mesh } from "../geometry/mesh.ts";
import { LARGEST_COORDINATE } from "../geometry/schemas.ts";
import { cross, dot, norm, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";

/** A share of the longest side. */
const FLATNESS = 1e-6;

/** How far the points stray from the plane through three that lie far apart. */
function thickness(positions: Float64Array): number {
  const origin = pointAt(positions, 0);
  const farthest = (measure: (offset: Vec3) => number): Vec3 => {
    let best: Vec3 = [0, 0, 0], greatest = 0;
    for (let v = 0; v < positions.length / 3; v++) {
      const offset = sub(pointAt(positions, v), origin), value = measure(offset);
      if (value > greatest) [best, greatest] = [offset, value];
    }
    return best;
  };
  const along = farthest(norm), normal = unit(cross(along, farthest((offset) => norm(cross(along, offset)))));
  return Math.abs(dot(normal, farthest((offset) => Math.abs(dot(normal, offset)))));
}

/** The longest side of a mesh without strays, and the rounding of its coordinates. Refuses what can hold no volume. */
export function measureExtent({ positions, triangles }: Mesh, name: string): { size: number; rounding: number } {
  const { min, max, size } = bounds(positions);
  const [whole, parts] = triangles.length > 0 ? ["mesh", "faces"] : ["cloud", "points"];
  const rounding = 4 * Number.EPSILON * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  if (size <= Math.max(1 / LARGEST_COORDINATE, 1e4 * rounding)) {
    throw new ShapeError(
      `${name}: the ${whole} is only ${size} across, too small for the precision of its coordinates`,
    );
  }
  if (thickness(positions) <= FLATNESS * size) {
    throw new ShapeError(`${name}: the ${whole} is flat: all its ${parts} lie in one plane and enclose no volume`);
  }
  return { size, rounding };
}
