import { OptionError, ShapeError } from "../../base/errors.ts";
import { elementName, elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import { areaNormal, distance, norm, pointAt } from "../../geometry/vector.ts";

/** An edge or face that keeps less than this share of its length or area has no direction to speak of. */
const COLLAPSED = 1e-9;

function extentOf(positions: Float64Array, simplex: readonly number[]): number {
  const [a, b, c] = simplex.map((v) => pointAt(positions, v));
  return c ? norm(areaNormal(a, b, c)) : distance(a, b);
}

/** A copy of the new places of a skeleton's vertices, once they are known to leave each element a direction. */
export function checkPose(skeleton: MedialMesh, given: ArrayLike<number>): Float64Array {
  const count = skeleton.radii.length;
  if (given?.length !== 3 * count || !Array.from(given).every((x) => typeof x === "number" && Math.abs(x) <= 1e30)) {
    throw new OptionError(`a pose must be ${3 * count} finite numbers: x, y and z of each vertex of the skeleton`);
  }
  const positions = Float64Array.from(given);
  const collapsed = elementsOf(skeleton).slice(count)
    .find((element) => extentOf(positions, element) <= COLLAPSED * extentOf(skeleton.positions, element));
  if (collapsed) {
    throw new ShapeError(`the pose leaves ${elementName(collapsed)} no ${collapsed.length === 2 ? "length" : "area"}`);
  }
  return positions;
}
