/** Meeting a budget of elements with a method whose own setting is something else, such as a count of vertices. */
import { counted } from "../base/words.ts";
import type { Stages } from "./stages.ts";

/** A result may leave this share of its budget unused. */
const TOLERANCE = 0.1;
/** A curve has two elements to a vertex, and a sheet three. */
export const ELEMENTS_PER_VERTEX = 2.5;
const MOST_TRIALS = 10, MOST_SEEDS = 4;
/** Elements rise with the size only on the whole, so sizes this far to each side of a jump are tried as well. */
const OFFSETS = [0, -1, 1, -2, 2];

/** A method's results on one shape, by a whole-number size with which their elements tend to grow. */
export type Family<T> = (size: number, stages: Stages) => Promise<T>;

export interface Sizing<T> {
  /** Does the work that all sizes share. It is a retry if no size met the budget at an earlier seed. */
  prepare(stages: Stages, isRetry: boolean): Promise<Family<T>>;
  elements(result: T): number;
  /** The size to try first, and the least and the greatest. */
  first: number;
  least: number;
  most: number;
}

interface Trial<T> {
  size: number;
  d: number;
  result: T;
  warnings: string[];
}

/** By how many elements a count lies outside what the budget allows. */
export const missOf = (d: number, budget: number): number => Math.max(0, d - budget, (1 - TOLERANCE) * budget - d);

export const meetsBudget = (d: number, budget: number): boolean => missOf(d, budget) === 0;

export function budgetWarnings(d: number | undefined, budget: number | undefined): string[] {
  if (d === undefined || budget === undefined || meetsBudget(d, budget)) return [];
  const miss = d > budget ? "over" : `more than ${100 * TOLERANCE}% under`;
  return [`the method cannot meet the budget of ${budget} on this shape: it has ${counted(d, "element")}, ${miss} it`];
}

/** The size that would give the wanted elements: by interpolation between the nearest trials, or else in proportion. */
function estimate(trials: readonly Trial<unknown>[], wanted: number): number {
  const sorted = trials.toSorted((a, b) => a.d - b.d || a.size - b.size);
  const under = sorted.findLast(({ d }) => d < wanted), over = sorted.find(({ d }) => d >= wanted);
  if (under && over) return under.size + (over.size - under.size) * (wanted - under.d) / (over.d - under.d);
  const { size, d } = (under ?? over)!;
  // Each further miss to one side lengthens the step, to cross sizes at which nothing changes.
  return size * (wanted / d) ** ((1 + trials.length) / 2);
}

/** Trials of one seed. The last meets the budget if any does. */
async function searchSizes<T>(
  sizing: Sizing<T>,
  family: Family<T>,
  budget: number,
  stages: Stages,
): Promise<Trial<T>[]> {
  const { first, least, most } = sizing, trials: Trial<T>[] = [];
  const allowed = (size: number): number => Math.min(Math.max(Math.round(size), least), most);
  for (let size: number | undefined = allowed(first); size !== undefined && trials.length < MOST_TRIALS;) {
    const own = stages.branch(), result = await family(size, own), d = sizing.elements(result);
    trials.push({ size, d, result, warnings: own.warnings });
    if (meetsBudget(d, budget)) break;
    const next = estimate(trials, (1 - TOLERANCE / 2) * budget);
    size = OFFSETS.map((offset) => allowed(next + offset)).find((size) => trials.every((old) => old.size !== size));
  }
  return trials;
}

/**
 * The first result that meets the budget; or else the largest under it, or the smallest of all. Where the elements jump
 * across the budget from one size to the next, the following seeds are tried. No error is looked at.
 */
export async function fitBudget<T>(sizing: Sizing<T>, budget: number, stages: Stages): Promise<T> {
  const trials: Trial<T>[] = [];
  for (let seed = stages.seed; seed < stages.seed + MOST_SEEDS; seed++) {
    const own = stages.branch(seed >>> 0), family = await sizing.prepare(own, seed > stages.seed);
    trials.push(...await searchSizes(sizing, family, budget, own));
    const hasJump = trials.some(({ d }) => d > budget) && trials.some(({ d }) => d < budget);
    if (meetsBudget(trials.at(-1)!.d, budget) || !hasJump) break;
  }
  trials.sort((a, b) => a.d - b.d);
  const { result, warnings } = trials.findLast(({ d }) => d <= budget) ?? trials[0];
  stages.warnings.splice(0, Infinity, ...warnings);
  return result;
}
