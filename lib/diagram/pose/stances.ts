/** How far a pose is from rest, and the poses on the way there. */
import { simplices } from "../../geometry/medial_mesh.ts";
import { composed, type Quaternion, turned } from "../../geometry/quaternion.ts";
import { add, distanceAt, lerp, pointAt, scale, sub } from "../../geometry/vector.ts";
import type { Skin } from "./skin.ts";

/** The places of a skeleton's vertices, and the rotations of its bones. */
export interface Stance {
  positions: Float64Array;
  turns: readonly Quaternion[];
}

/** Stances differ by about this strain, which is a bend of 5°. */
const STRAIN_BETWEEN_STANCES = 0.08;
/** Enough for a half turn, or a stretch to ten times the length. */
const MOST_STANCES = 30;

const inverse = ([x, y, z, w]: Quaternion): Quaternion => [-x, -y, -z, w];

/** A bone's rotation against its parent's, the short way round. */
function bendOf(own: Quaternion, parent: Quaternion): Quaternion {
  const [x, y, z, w] = composed(own, inverse(parent));
  return w < 0 ? [-x, -y, -z, -w] : [x, y, z, w];
}

function partOf([x, y, z, w]: Quaternion, share: number): Quaternion {
  const sine = Math.hypot(x, y, z), half = share * Math.atan2(sine, w);
  return [...scale([x, y, z], Math.sin(half) / (sine || 1)), Math.cos(half)];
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

/** Each joint bends, and each bone stretches, by a `share` of what it does in the pose. The roots are there at once. */
function partWay({ bones, skeleton }: Skin, pose: Stance, share: number): Stance {
  const positions = pose.positions.slice(), turns: Quaternion[] = [], placed = new Set<number>();
  bones.forEach(({ simplex, parent, joint }, i) => {
    const full = pose.turns[i];
    turns[i] = parent < 0 ? full : composed(partOf(bendOf(full, pose.turns[parent]), share), turns[parent]);
    placed.add(joint);
    for (const v of simplex.filter((v) => !placed.has(v))) {
      const [from, to] = [skeleton.positions, pose.positions].map((all) => sub(pointAt(all, v), pointAt(all, joint)));
      const offset = turned(turns[i], lerp(from, turned(inverse(full), to), share));
      positions.set(add(pointAt(positions, joint), offset), 3 * v);
      placed.add(v);
    }
  });
  return { positions, turns };
}

/** Small steps from rest to a pose, which is the last of them. `fineness` multiplies their number. */
export function stancesTo(skin: Skin, positions: Float64Array, fineness: number): Stance[] {
  const pose = { positions, turns: skin.turnsAt(positions) };
  const strain = strainsOf(skin, pose).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const count = fineness * Math.min(MOST_STANCES, 1 + Math.floor(strain / STRAIN_BETWEEN_STANCES));
  return [...Array.from({ length: count - 1 }, (_, k) => partWay(skin, pose, (k + 1) / count)), pose];
}
