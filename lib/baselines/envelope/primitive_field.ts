/** The signed distance to the union of a diagram's primitives: the least of the distances to their meshes. */
import type { Field } from "../../geometry/marching_cubes.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { length3 } from "../../geometry/vector.ts";

/** A primitive, and its last query: the signed distance now is within the way since of what it was then. */
interface Tracked {
  bvh: Bvh;
  x: number;
  y: number;
  z: number;
  value: number;
}

function distanceToBox(box: Float64Array, x: number, y: number, z: number): number {
  return length3(
    Math.max(box[0] - x, x - box[3], 0),
    Math.max(box[1] - y, y - box[4], 0),
    Math.max(box[2] - z, z - box[5], 0),
  );
}

/** The lesser of `limit` and the signed distance, or any value up to −`band` if that is no greater. */
function signedDistance(last: Tracked, x: number, y: number, z: number, limit: number, band: number): number {
  const moved = length3(x - last.x, y - last.y, z - last.z);
  if (last.value - moved >= limit) return limit;
  if (last.value + moved <= -band) return -band;
  const toBox = distanceToBox(last.bvh.boxes, x, y, z);
  if (toBox > 0 && toBox >= limit) return limit;
  const away = distanceToSurface(last.bvh, x, y, z);
  // If the empty balls round the two points overlap, they lie on one side of the surface.
  const sameSide = moved < (1 - 1e-9) * (away + Math.abs(last.value));
  const inside = toBox === 0 && (sameSide ? last.value < 0 : windingNumber(last.bvh, [x, y, z]) > 0);
  last.x = x;
  last.y = y;
  last.z = z;
  last.value = inside ? -away : away;
  return Math.min(limit, last.value);
}

export function primitiveField(primitives: readonly Mesh[]): Field {
  const tracked = primitives.map((mesh): Tracked => {
    const [x, y, z] = mesh.positions;
    return { bvh: buildBvh(mesh), x, y, z, value: 0 };
  });
  let winner = tracked[0];
  return (x, y, z, band): number => {
    const first = winner;
    let best = signedDistance(first, x, y, z, band, band);
    for (let i = 0; i < tracked.length && best > -band; i++) {
      const value = tracked[i] === first ? best : signedDistance(tracked[i], x, y, z, best, band);
      if (value >= best) continue;
      best = value;
      winner = tracked[i];
    }
    return Math.max(best, -band);
  };
}
