/**
 * How each bone turns in a pose. Places fix a face's rotation, but leave an edge free to twist. An edge therefore takes
 * its parent's rotation and the least swing. Its twist is then a weighted median of what its neighbours vote for.
 */
import { aboutAxis, composed, type Quaternion, swung, turned, UNTURNED } from "../../geometry/quaternion.ts";
import {
  addScaled,
  areaNormal,
  cross,
  distanceAt,
  dot,
  norm,
  pointAt,
  sub,
  unit,
  type Vec3,
} from "../../geometry/vector.ts";
import type { Bone } from "./bones.ts";

/** A vector at rest and in the pose. */
interface Moved {
  from: Vec3;
  to: Vec3;
}

/** An edge's vote on a bone's twist θ. Its residual is √(miss² + 4·lever·sin²((θ − angle) / 2)). */
interface Vote {
  /** The twist that suits it best, and the product of its distances from the axis at rest and in the pose. */
  angle: number;
  lever: number;
  /** Its residual at that twist. */
  miss: number;
  weight: number;
}

/** Unit vectors that miss by less than this are rigid but for rounding. */
const EXACT = 1e-13;
const MOST_STEPS = 200;
/** A bone whose angle to the root changes by this many radians has probably moved by itself, and counts half. */
const OWN_MOTION = 0.05;
/** An angle that changes by less than this was kept, in a pose given as float32 too. */
const LOCKED = 1e-5;
/** The weight of an edge that kept its angle. It lets one at only 3° to the bone outvote the parent. */
const LOCKED_WEIGHT = 20;
/** The weight of bones in other pieces of the skeleton, which decide only if the root's own piece is straight. */
const OTHER_PIECE = 1e-6;

function voteOf(axis: Vec3, start: Quaternion, { from, to }: Moved, weight: number): Vote {
  const carried = turned(start, from), along = [dot(carried, axis), dot(to, axis)];
  const a = addScaled(carried, axis, -along[0]), b = addScaled(to, axis, -along[1]);
  return {
    angle: Math.atan2(dot(cross(a, b), axis), dot(a, b)),
    lever: norm(a) * norm(b),
    miss: Math.hypot(along[0] - along[1], norm(a) - norm(b)),
    weight,
  };
}

const forNoTwist = (weight: number): Vote => ({ angle: 0, lever: 1, miss: 0, weight });

/** The twist with the least sum of squared residuals, each divided by `spread`. */
function meanTwist(votes: readonly Vote[], spread: (vote: Vote) => number): number {
  let sin = 0, cos = 0;
  for (const vote of votes) {
    const pull = vote.weight * vote.lever / spread(vote);
    sin += pull * Math.sin(vote.angle);
    cos += pull * Math.cos(vote.angle);
  }
  return Math.atan2(sin, cos);
}

/** The twist with the least sum of residuals, by Weiszfeld's iteration. It is exact if a majority agrees. */
function medianTwist(votes: readonly Vote[]): number {
  let twist = meanTwist(votes, () => 1);
  const missOf = ({ angle, lever, miss }: Vote): number =>
    Math.sqrt(EXACT ** 2 + miss ** 2 + 4 * lever * Math.sin((twist - angle) / 2) ** 2);
  for (let step = 0, before = Infinity; step < MOST_STEPS && Math.abs(twist - before) > EXACT; step++) {
    before = twist;
    twist = meanTwist(votes, missOf);
  }
  return Math.abs(twist) < 100 * EXACT ? 0 : twist;
}

class Pose {
  constructor(private readonly rest: Float64Array, private readonly posed: Float64Array) {}

  private moved(of: (positions: Float64Array) => Vec3): Moved {
    return { from: of(this.rest), to: of(this.posed) };
  }

  private direction(a: number, b: number): Moved {
    return this.moved((p) => unit(sub(pointAt(p, b), pointAt(p, a))));
  }

  /** The rotation nearest to the face's affine map. */
  ofFace([a, b, c]: readonly number[]): Quaternion {
    const normal = this.moved((p) => unit(areaNormal(pointAt(p, a), pointAt(p, b), pointAt(p, c))));
    const start = swung(UNTURNED, normal.from, normal.to);
    const sides = [[a, b], [b, c], [c, a]].map(([u, v]) => this.moved((p) => sub(pointAt(p, v), pointAt(p, u))));
    const twist = meanTwist(sides.map((side) => voteOf(normal.to, start, side, 1)), () => 1);
    return composed(start, aboutAxis(normal.to, twist));
  }

  /**
   * The parent has one vote, and so has each edge at the far end, so one edge that swings never twists the bone. But an
   * edge at either end that has kept its very angle to the bone has moved with it as one body, and outvotes those.
   */
  ofLimb({ simplex, joint, neighbours }: Bone, parent: Quaternion): Quaternion {
    const axis = this.direction(simplex[0], simplex[1]), start = swung(parent, axis.from, axis.to);
    const votes = simplex.flatMap((end, k) =>
      neighbours[k].map((v) => {
        const vote = voteOf(axis.to, start, this.direction(end, v), +(end !== joint));
        // A knee that is bent as far the other way keeps its angle too, and is no half turn of the thigh.
        const isLocked = vote.miss < LOCKED && Math.abs(vote.angle) < Math.PI / 2;
        return isLocked ? { ...vote, weight: LOCKED_WEIGHT } : vote;
      })
    ).filter(({ weight }) => weight > 0);
    if (votes.reduce((sum, { weight }) => sum + weight, 0) <= 1) return start;
    return composed(start, aboutAxis(axis.to, medianTwist([forNoTwist(1), ...votes])));
  }

  /** A root has no parent, so every other bone votes: by its radius, and less at each joint between the two. */
  ofRoot([a, b]: readonly number[], root: number, bones: readonly Bone[], guess: Quaternion): Quaternion {
    const axis = this.direction(a, b), start = swung(guess, axis.from, axis.to);
    const depths: number[] = [], votes: Vote[] = [];
    let misfit = 0, leverage = 0;
    bones.forEach(({ simplex, parent, joint, radius }, i) => {
      depths[i] = i === root ? 0 : parent < 0 ? Infinity : depths[parent] + 1;
      if (i === root && simplex.length > 1) return;
      const isOwn = depths[i] < Infinity, weight = radius / bones[root].radius * (isOwn ? 1 / depths[i] : OTHER_PIECE);
      const origin = isOwn ? joint : a;
      for (const v of simplex.filter((v) => v !== origin)) {
        const direction = this.direction(origin, v), vote = voteOf(axis.to, start, direction, weight);
        votes.push({ ...vote, weight: weight / (1 + vote.miss / OWN_MOTION) });
        misfit += weight * vote.miss;
        leverage += weight * norm(cross(direction.from, axis.from));
      }
    });
    // A nearly straight piece that the pose bends does not determine its twist, so the guess gets a vote.
    const doubt = Math.max(0, misfit - 2 * leverage);
    if (leverage < EXACT) return start;
    return composed(start, aboutAxis(axis.to, medianTwist([forNoTwist(doubt), ...votes])));
  }

  farthestFrom(v: number): number {
    const away = (u: number): number => distanceAt(this.rest, u, v);
    return [...Array(this.rest.length / 3).keys()].reduce((best, u) => away(u) > away(best) ? u : best);
  }
}

/** The rotation of each bone, when the skeleton's vertices move from `rest` to `posed`. */
export function rotationsOf(bones: readonly Bone[], rest: Float64Array, posed: Float64Array): Quaternion[] {
  const pose = new Pose(rest, posed), rotations: Quaternion[] = [];
  const rotationOf = (bone: Bone, i: number): Quaternion => {
    const { simplex, parent } = bone;
    if (simplex.length === 3) return pose.ofFace(simplex);
    if (parent >= 0) return pose.ofLimb(bone, rotations[parent]);
    if (simplex.length === 2) return pose.ofRoot(simplex, i, bones, rotations[0] ?? UNTURNED);
    // A lone vertex turns with the first bone. If all are lone, they turn as one body.
    if (i > 0 || bones.length === 1) return rotations[0] ?? UNTURNED;
    return pose.ofRoot([simplex[0], pose.farthestFrom(simplex[0])], i, bones, UNTURNED);
  };
  bones.forEach((bone, i) => rotations.push(rotationOf(bone, i)));
  return rotations;
}
