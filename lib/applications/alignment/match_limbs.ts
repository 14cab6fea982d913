/** Which limb of one skeleton is which of another. The two are roughly aligned, and of about unit size. */
import { median } from "simple-statistics";
import { distance, distanceAt, dot, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import type { Limb, Limbs } from "./limbs.ts";
import type { Correspondence } from "./similarity.ts";

/** A limb of the source and one of the target, by their indices. */
export type LimbPair = [source: number, target: number];

/** A limb's importance grows with its prominence, up to 1 at this one. */
const MAJOR = 0.25;
/** The cost of a unit of distance between matched limbs, and of a right angle between the ways that two limbs fork. */
const PER_DISTANCE = 2.5, PER_PARTING = 1.5;
const LANDMARK_REWARD = 3, BEAM = 200;

export const importance = ({ prominence }: Limb): number => Math.min(1, prominence / MAJOR);

/** The point of a limb at some depth, or its tip if it ends before. */
export const pointAtDepth = ({ depths }: Limbs, { path }: Limb, depth: number): number =>
  path.find((v) => depths[v] >= depth) ?? path.at(-1)!;

export const lengthOf = ({ depths }: Limbs, { path }: Limb): number => depths[path.at(-1)!];

/** The path length from tip to tip, and the direction from one limb to the other where their balls come apart. */
function relation(skeleton: Limbs, a: Limb, b: Limb): { span: number; parting: Vec3 } {
  const { positions, radii, depths } = skeleton, fork = a.path.findLast((v, k) => b.path[k] === v)!;
  const abreast = a.path.map((v) => [v, pointAtDepth(skeleton, b, depths[v])]);
  const [u, v] = abreast.find(([u, v]) => distanceAt(positions, u, v) > radii[u] + radii[v]) ??
    [a.path.at(-1)!, b.path.at(-1)!];
  return {
    span: lengthOf(skeleton, a) + lengthOf(skeleton, b) - 2 * depths[fork],
    parting: unit(sub(pointAt(positions, v), pointAt(positions, u))),
  };
}

interface Traits {
  tip: Vec3;
  middle: Vec3;
  /** The median radius of its end. */
  radius: number;
  importance: number;
  /** For each landmark, whether it is on the limb's outer half. */
  marks: boolean[];
}

function traitsOf(skeleton: Limbs, landmarks: readonly Vec3[]): Traits[] {
  const { positions, radii, depths, limbs } = skeleton;
  const nearest = landmarks.map((p) => {
    const gaps = radii.map((radius, v) => distance(p, pointAt(positions, v)) - radius);
    return gaps.indexOf(Math.min(...gaps));
  });
  return limbs.map((limb) => {
    const length = lengthOf(skeleton, limb);
    const end = limb.path.filter((v) => depths[v] >= length - MAJOR * importance(limb));
    return {
      tip: pointAt(positions, limb.path.at(-1)!),
      middle: pointAt(positions, pointAtDepth(skeleton, limb, length / 2)),
      radius: median(end.map((v) => radii[v])),
      importance: importance(limb),
      marks: nearest.map((v) => limb.path.includes(v) && depths[v] > length / 2),
    };
  });
}

/** Negative if the match is better than leaving both limbs out. */
function costAlone(a: Traits, b: Traits): number {
  const apart = (distance(a.tip, b.tip) + distance(a.middle, b.middle)) / 2;
  const marked = a.marks.some((mark, k) => mark && b.marks[k]);
  return PER_DISTANCE * apart + Math.log(a.radius / b.radius) ** 2 / 2 - 2 * Math.min(a.importance, b.importance) -
    LANDMARK_REWARD * +marked;
}

/** A beam search for the matching of least cost, over limbs alone and two at a time. Limbs may stay unmatched. */
export function matchLimbs(source: Limbs, target: Limbs, landmarks: readonly Correspondence[]): LimbPair[] {
  const from = traitsOf(source, landmarks.map(({ from }) => from));
  const to = traitsOf(target, landmarks.map(({ to }) => to));
  const [here, there] = [source, target].map((s) => s.limbs.map((a) => s.limbs.map((b) => relation(s, a, b))));
  const costTogether = ([i, j]: LimbPair, [k, l]: LimbPair): number => {
    const a = here[i][k], b = there[j][l], weight = Math.min(from[i].importance, from[k].importance);
    return weight * (PER_PARTING * (1 - dot(a.parting, b.parting)) + Math.log(a.span / b.span) ** 2) / 2;
  };
  let beam = [{ pairs: [] as LimbPair[], cost: 0 }];
  for (const i of from.keys()) {
    const longer = beam.flatMap(({ pairs, cost }) =>
      [...to.keys()].filter((j) => pairs.every(([, taken]) => taken !== j)).map((j) => ({
        pairs: [...pairs, [i, j] as LimbPair],
        cost: pairs.reduce((sum, pair) => sum + costTogether(pair, [i, j]), cost + costAlone(from[i], to[j])),
      }))
    );
    beam = [...beam, ...longer].sort((a, b) => a.cost - b.cost).slice(0, BEAM);
  }
  return beam[0].pairs;
}
