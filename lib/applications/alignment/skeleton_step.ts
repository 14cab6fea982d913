/** The skeleton step: match the limbs, lay one skeleton along the other, and let the volume follow. */
import { ShapeError } from "../../base/errors.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { counted } from "../../base/words.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Solid } from "../../geometry/solid.ts";
import { distanceAt, lerp, pointAt } from "../../geometry/vector.ts";
import { ElasticBody } from "./elastic.ts";
import type { Lattice } from "./lattice.ts";
import { type Limbs, limbsOf } from "./limbs.ts";
import { importance, lengthOf, type LimbPair, matchLimbs, pointAtDepth } from "./match_limbs.ts";
import type { Correspondence } from "./similarity.ts";
import { Springs } from "./springs.ts";

/** The stiffness of the springs on a unit length of skeleton. That of the volume is about 1, so the volume yields. */
const ANCHOR_STIFFNESS = 100;
/** A skeleton's place in a part is uncertain by the part's radius. Anchors in parts wider than this pull less. */
const THIN = 0.05;
/** The anchors move a little at a time, so that a limb turns and does not pass through itself. */
const MOVING_STEPS = 12, STEPS = 48;

/** Each point of the source's limb goes as far from the tip of the target's. The two roots need not correspond. */
function anchorsAlong([source, target]: readonly Limbs[], [i, j]: LimbPair): Correspondence[] {
  const from = source.limbs[i], to = target.limbs[j], excess = lengthOf(target, to) - lengthOf(source, from);
  return from.path.slice(1).map((v, k) => {
    const u = pointAtDepth(target, to, source.depths[v] + excess);
    const certainty = Math.min(1, (THIN / (source.radii[v] + target.radii[u])) ** 2);
    const weight = certainty * distanceAt(source.positions, v, from.path[k]);
    return { from: pointAt(source.positions, v), to: pointAt(target.positions, u), weight };
  });
}

/** The lattice's nodes once each anchor has moved and the volume is in equilibrium. */
export async function carry(
  lattice: Lattice,
  anchors: readonly Correspondence[],
  checkpoint: Checkpoint,
): Promise<Float64Array> {
  const held = anchors.map(({ from }) => lattice.locate(from)).filter((stencil) => stencil !== undefined);
  if (held.length < anchors.length) throw new ShapeError("an edge of the source's skeleton leaves the source");
  const body = new ElasticBody(lattice.material, lattice.positions), springs = new Springs(held);
  for (let step = 1; step <= STEPS; step++) {
    springs.release();
    anchors.forEach(({ from, to, weight }, i) =>
      springs.pull(i, lerp(from, to, Math.min(1, step / MOVING_STEPS)), ANCHOR_STIFFNESS * weight)
    );
    body.relax(springs);
    await checkpoint(step / STEPS);
  }
  return body.positions;
}

function limbWarnings(sides: readonly Limbs[], pairs: readonly LimbPair[]): string[] {
  if (pairs.length === 0) return ["no limbs of the two skeletons match, so the skeleton step moved nothing"];
  return sides.flatMap(({ limbs, depths }, side) => {
    const name = ["source", "target"][side];
    const left = limbs.filter((limb, i) => importance(limb) > 0.5 && pairs.every((pair) => pair[side] !== i)).length;
    return [
      ...left > 0 ? [`no match for ${counted(left, "limb")} of the ${name}`] : [],
      ...depths.includes(Infinity) ? [`the ${name}'s skeleton is in pieces, and only the largest was matched`] : [],
    ];
  });
}

/** The source comes first in `solids` and `skeletons`. Matched limbs are named by their last skeleton vertices. */
export async function skeletonStep(
  solids: readonly Solid[],
  skeletons: readonly MedialMesh[],
  lattice: Lattice,
  landmarks: readonly Correspondence[],
  checkpoint: Checkpoint,
): Promise<{ nodes: Float64Array; limbs: [number, number][]; warnings: string[] }> {
  const sides = skeletons.map((skeleton, side) => limbsOf(skeleton, solids[side]));
  const pairs = matchLimbs(sides[0], sides[1], landmarks), warnings = limbWarnings(sides, pairs);
  if (pairs.length === 0) return { nodes: lattice.positions, limbs: [], warnings };
  const endOf = (side: number, limb: number): number =>
    sides[side].limbs[limb].path.findLast((v) => v < skeletons[side].radii.length)!;
  return {
    nodes: await carry(lattice, [...pairs.flatMap((pair) => anchorsAlong(sides, pair)), ...landmarks], checkpoint),
    limbs: pairs.map(([i, j]) => [endOf(0, i), endOf(1, j)]),
    warnings,
  };
}
