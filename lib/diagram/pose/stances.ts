/** How far a pose is from rest. */
import { simplices } from "../../geometry/medial_mesh.ts";
import { composed, type Quaternion } from "../../geometry/quaternion.ts";
import { distanceAt, pointAt, scale } from "../../geometry/vector.ts";
import type { Skin } from "./skin.ts";

/** The places of a skeleton's vertices, and the rotations of its bones. */
export interface Stance {
  positions: Float64Array;
  turns: readonly Quaternion[];
}

const inverse = ([x, y, z, w]: Quaternion): Quaternion => [-x, -y, -z, w];

/** A bone's rotation against its parent's, the short way round. */
function bendOf(own: Quaternion, parent: Quaternion): Quaternion {
  const [x, y, z, w] = composed(own, inverse(parent));
  return w < 0 ? [-x, -y, -z, -w] : [x, y, z, w];
}

/** How far each edge stretches, as a logarithm, and each bone turns against its parent, in radians about each axis. */
export function strainsOf({ skeleton, bones }: Skin, { positions, turns }: Stance): number[] {
  const stretches = simplices(skeleton.edges, 2)
    .map(([a, b]) => Math.log(distanceAt(positions, a, b) / distanceAt(skeleton.positions, a, b)));
  const bends = bones.flatMap(({ parent }, i) =>
    parent < 0 ? [] : scale(pointAt(bendOf(turns[i], turns[parent]), 0), 2)
  );
  return [...stretches, ...bends];
}
