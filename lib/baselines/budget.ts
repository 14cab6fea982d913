/** Meeting a budget of elements with a method whose own setting is something else, such as a count of vertices. */
import { counted } from "../base/words.ts";
import type { Stages } from "./stages.ts";

/** A result may leave this share of its budget unused. */
const TOLERANCE = 0.1;
/** A curve has two elements to a vertex, and a sheet three. */
export const ELEMENTS_PER_VERTEX = 2.5;
const MOST_TRIALS = 10, MOST_SEEDS = 4;
/** The count does not rise at every step of the size, so the neighbours of a size that was tried are tried as well. */
const OFFSETS = [0, -1, 1, -2, 2];

/** A method's results on one shape, by a whole-number size with which their elements tend to grow. */
export type Family<T> = (size: number, stages: Stages) => T | Promise<T>;

/** The size to try first, and the least and the greatest. */
interface Sizes {
  first: number;
  least: number;
  most: number;
}

interface Sizing<T> extends Sizes {
  /** Does the work that all sizes share. It is a retry if no size met the budget at an earlier seed. */
  prepare(stages: Stages, isRetry: boolean): Family<T> | Promise<Family<T>>;
  elements(result: T): number;
}

/** What one size gave. The count tends to grow with the size. */
export interface Trial<T> {
  size: number;
  count: number;
  result: T;
}

/** By how many elements a count lies outside what the budget allows. */
export const missOf = (d: number, budget: number): number => Math.max(0, d - budget, (1 - TOLERANCE) * budget - d);

export const meetsBudget = (d: number, budget: number): boolean => missOf(d, budget) === 0;

export function budgetWarnings(d: number | undefined, budget: number | undefined): string[] {
  if (d === undefined || budget === undefined || meetsBudget(d, budget)) return [];
  const miss = d > budget ? "over" : `more than ${100 * TOLERANCE}% under`;
  return [`the method cannot meet the budget of ${budget} on this shape: it has ${counted(d, "element")}, ${miss} it`];
}

/** The size that would give the wanted count: by interpolation between the nearest trials, or else in proportion. */
function estimate(trials: readonly Trial<unknown>[], wanted: number): number {
  const sorted = trials.toSorted((a, b) => a.count - b.count || a.size - b.size);
  const under = sorted.findLast(({ count }) => count < wanted), over = sorted.find(({ count }) => count >= wanted);
  if (under && over) return under.size + (over.size - under.size) * (wanted - under.count) / (over.count - under.count);
  const { size, count } = (under ?? over)!;
  // Each further miss to one side lengthens the step, to cross sizes at which nothing changes.
  return size * (wanted / count) ** ((1 + trials.length) / 2);
}

/** Tries sizes until one gives a count from `low` to `high`. That trial is the last, if there is one. */
export async function searchSizes<T>(
  attempt: (size: number) => Promise<Trial<T>>,
  { first, least, most }: Sizes,
  low: number,
  high: number,
): Promise<Trial<T>[]> {
  const trials: Trial<T>[] = [], allowed = (size: number): number => Math.min(Math.max(Math.round(size), least), most);
  for (let size: number | undefined = allowed(first); size !== undefined && trials.length < MOST_TRIALS;) {
    const trial = await attempt(size);
    trials.push(trial);
    if (trial.count >= low && trial.count <= high) break;
    const next = estimate(trials, (low + high) / 2);
    size = OFFSETS.map((offset) => allowed(next + offset)).find((size) => trials.every((old) => old.size !== size));
  }
  return trials;
}

/**
 * The first result that meets the budget; or else the largest under it, or the smallest of all. Where the elements jump
 * across the budget from one size to the next, the following seeds are tried. No error is looked at.
 */
export async function fitBudget<T>(sizing: Sizing<T>, budget: number, stages: Stages): Promise<T> {
  const trials: Trial<[result: T, warnings: string[]]>[] = [];
  for (let seed = stages.seed; seed < stages.seed + MOST_SEEDS; seed++) {
    const shared = stages.branch(seed >>> 0), family = await sizing.prepare(shared, seed > stages.seed);
    const attempt = async (size: number): Promise<typeof trials[number]> => {
      const own = shared.branch(), result = await family(size, own);
      return { size, count: sizing.elements(result), result: [result, own.warnings] };
    };
    trials.push(...await searchSizes(attempt, sizing, (1 - TOLERANCE) * budget, budget));
    const hasJump = trials.some(({ count }) => count > budget) && trials.some(({ count }) => count < budget);
    if (meetsBudget(trials.at(-1)!.count, budget) || !hasJump) break;
  }
  trials.sort((a, b) => a.count - b.count);
  const [result, warnings] = (trials.findLast(({ count }) => count <= budget) ?? trials[0]).result;
  stages.warnings.splice(0, Infinity, ...warnings);
  return result;
}
