import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import { closestOnSimplex, type Foot, newFoot } from "../geometry/queries/closest_point.ts";
import { addScaled, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";

/** A vertex, edge or face of a skeleton, with the balls at its corners. */
export interface Element {
  /** x, y, z of each of its one, two or three corners. */
  corners: Float64Array;
  radii: Float64Array;
}

export function elementAt({ positions, radii }: MedialMesh, simplex: Simplex): Element {
  const element = { corners: new Float64Array(3 * simplex.length), radii: new Float64Array(simplex.length) };
  simplex.forEach((v, i) => {
    for (let k = 0; k < 3; k++) element.corners[3 * i + k] = positions[3 * v + k];
    element.radii[i] = radii[v];
  });
  return element;
}

export const cornersOf = ({ corners, radii }: Element): Vec3[] => Array.from(radii, (_, i) => pointAt(corners, i));

export function centroidOf(element: Element): Vec3 {
  const corners = cornersOf(element);
  return corners.reduce((sum, p) => addScaled(sum, sub(p, corners[0]), 1 / corners.length));
}

export const meanRadius = ({ radii }: Element): number => radii.reduce((sum, r) => sum + r) / radii.length;

/** The radius of the standard medial primitive at a foot: Σ wₖ(p)·rₖ. */
export function standardRadius({ radii }: Element, foot: Foot): number {
  const r = radii[0];
  if (radii.length === 1) return r;
  return r + foot[3] * (radii[1] - r) + (radii.length === 3 ? foot[4] * (radii[2] - r) : 0);
}

/** A point as its element sees it: point = foot + radius·direction (Definition 1). */
export interface Bearing {
  foot: Vec3;
  direction: Vec3;
  radius: number;
}

const closest = newFoot();

export function bearingOf({ corners }: Element, p: Vec3): Bearing {
  const radius = closestOnSimplex(corners, p[0], p[1], p[2], closest), foot = pointAt(closest, 0);
  return { foot, direction: unit(sub(p, foot)), radius };
}
