/**
 * The search for a budget or a tolerance. It covers the surface with spheres, builds the skeleton of their centres, and makes local moves
 * for as long as one lowers the energy. A budget or a tolerance then turns the weights until it is met.
 */
import { OptionError } from "../../../base/errors.ts";
import type { Checkpoint } from "../../../base/progress.ts";
import type { Random } from "../../../base/random.ts";
import type { Complex } from "../../../geometry/complex.ts";
import type { EnergyWeights, SearchResult, StepListener } from "../../energy.ts";
import { Descent, type Limits, type MoveFinder } from "./descent.ts";
import type { GreedyEnergy } from "./greedy_energy.ts";

/** A first pass at a lower price removes the cheapest elements first. */
const OPENING_PRICE = 0.7;
/** How many turns without a move settle a vertex. Moves are drawn at random, so a final pass gives it a second. */
const QUICK_TURNS = 1, SETTLING_TURNS = 2;
/** The factors by which coverage is valued higher, in turn, when a limit asks for or allows less error. */
const FINER = [4, 16, 64];
/** The price rises by this factor at a time, until an element costs more than all the other terms can. */
const PRICE_STEP = 2, PROHIBITIVE = 1e3;
/** A price of zero could not rise, so it starts from at least this share of the prohibitive one. */
const LEAST_PRICE = 1e-9;
/** An error within this share of the tolerance is near enough: a higher price would soon overshoot it. */
const NEAR_TOLERANCE = 0.8;

export async function greedySearch(
  energy: GreedyEnergy,
  findMove: MoveFinder,
  weights: EnergyWeights,
  limits: Limits,
  random: Random,
  checkpoint: Checkpoint,
  start?: Complex,
  onStep?: StepListener,
): Promise<SearchResult> {
  const descent = new Descent(energy, findMove, random, { ...limits }, start, onStep);
  const hasTolerance = limits.error < Infinity, hasLimit = hasTolerance || limits.elements < Infinity;
  // Progress runs to 1 for the free search, and on to 2 for meeting a limit. A move makes its neighbours due again, so
  // the share of settled vertices can fall; the progress shown does not.
  let shown = 0;
  const during = (from: number, to: number): Checkpoint => (done) => {
    shown = Math.max(shown, (from + done * (to - from)) / (hasLimit ? 2 : 1));
    return checkpoint(shown);
  };
  await descent.descend({ ...weights, count: OPENING_PRICE * weights.count }, QUICK_TURNS, during(0, 0.6));
  await descent.descend(weights, SETTLING_TURNS, during(0.6, 1));

  const overBudget = (): boolean => descent.elementCount > limits.elements;
  const tooExact = (): boolean => hasTolerance && descent.error() < NEAR_TOLERANCE * limits.error;
  const canUseBudget = (): boolean => hasLimit && descent.error() > 0 && descent.elementCount < limits.elements;
  const tooRough = (): boolean => hasTolerance ? descent.error() > limits.error : canUseBudget();
  const ceiling = PROHIBITIVE * Math.max(weights.coverage, weights.centrality, weights.count);
  if (overBudget() || tooExact()) {
    const done = (): boolean => !overBudget() && !tooExact();
    const firstPrice = Math.max(weights.count, LEAST_PRICE * ceiling);
    for (let count = firstPrice; !done() && count < ceiling; count *= PRICE_STEP) {
      await descent.descend({ ...weights, count }, QUICK_TURNS, during(1, 1.7), done);
    }
    if (overBudget()) {
      throw new OptionError(
        `a budget of ${limits.elements} is too small: the sparsest skeleton found that stays inside the shape and ` +
          `keeps its topology has ${descent.elementCount} elements`,
      );
    }
    // A high price also hides small gains, so the vertices get a last chance to settle.
    if (hasTolerance) descent.limits.elements = descent.elementCount;
    await descent.descend(weights, SETTLING_TURNS, during(1.7, 2));
  } else {
    for (const factor of FINER) {
      if (tooRough()) {
        await descent.descend({ ...weights, coverage: factor * weights.coverage }, SETTLING_TURNS, during(1, 2));
      }
    }
  }
  return { skeleton: descent.skeleton, coverage: descent.history.at(-1)!.coverage, history: descent.history };
}
