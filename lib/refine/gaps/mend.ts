/**
 * Rids the union of voids and tunnels. A blind cure makes a new fault nearly as often as it ends one, so each is tried
 * on the gaps that it reaches, and kept only if it leaves them better.
 */
import type { Checkpoint } from "../../base/progress.ts";
import type { Random } from "../../base/random.ts";
import { areaNormal, norm } from "../../geometry/vector.ts";
import type { Sight } from "../sight.ts";
import { Cures } from "./cures.ts";
import { deepestOf, faultsOf, type Gap, gapsOf } from "./gaps.ts";
import type { Pocket } from "./pockets.ts";
import type { Outcome, Survey } from "./survey.ts";

/** A gap is given up after this many cures in a row have failed. */
const MOST_TRIALS = 60;
/** Making a cure takes about as long as cutting this many crossings. */
const WORK_OF_CURE = 300;
/** A cure that ends no fault is kept if it leaves this share of the faulty floors' pieces, or of their area. */
const FEWER_PIECES = 0.98, LESS_AREA = 0.6;

function isBetter({ before, after }: Outcome): boolean {
  const faulty = (pockets: readonly Pocket[]): Pocket[] => pockets.filter((pocket) => faultsOf([pocket]) > 0);
  const was = faulty(before.map(({ pocket }) => pocket)), is = faulty(after);
  if (faultsOf(is) !== faultsOf(was)) return faultsOf(is) < faultsOf(was);
  const [old, now] = [was, is].map((pockets) => pockets.flatMap(({ floor }) => floor));
  const [oldArea, area] = [old, now].map((floor) =>
    floor.reduce((sum, { corners }) => sum + norm(areaNormal(...corners)), 0)
  );
  return now.length < FEWER_PIECES * old.length || area < LESS_AREA * oldArea;
}

export interface MendLimits {
  /** In crossings cut. */
  work: number;
  /** No cure deepens a gap beyond this. */
  depth: number;
}

/** Changes the survey's primitives, and the survey with them. */
export async function mend(
  survey: Survey,
  sights: readonly Sight[],
  limits: MendLimits,
  random: Random,
  checkpoint: Checkpoint,
): Promise<void> {
  const { solid } = survey, cures = new Cures(solid, sights, survey.primitives, random), start = survey.work;
  const trials = new Map<Gap, number>(), trialsOf = (gap: Gap): number => trials.get(gap) ?? 0;
  // The gap that promises most for its work comes first.
  const cost = (gap: Gap): number => (trialsOf(gap) + 1) * (gap.floor.length + 100) / faultsOf([gap.pocket]);
  for (let count = 0; !survey.keepsTopology; count++) {
    const work = survey.work - start + WORK_OF_CURE * count;
    const open = survey.gaps.filter((gap) =>
      gap.changesTopology && gap.floor.length > 0 && trialsOf(gap) < MOST_TRIALS
    );
    if (open.length === 0 || work > limits.work) return;
    await checkpoint(work / limits.work);
    const gap = open.reduce((a, b) => cost(a) <= cost(b) ? a : b), trial = trialsOf(gap);
    trials.set(gap, trial + 1);
    const outcome = survey.foresee(cures.propose(gap, trial));
    if (!outcome?.before.includes(gap) || !isBetter(outcome)) continue;
    const made = gapsOf(solid, outcome.after);
    if (deepestOf(made) > Math.max(deepestOf(outcome.before), limits.depth)) continue;
    survey.accept(outcome, made);
    for (const next of made) trials.set(next, Math.ceil(trial / 2));
  }
}
