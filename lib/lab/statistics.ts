/** Means with their intervals, and what an interval says of a claim. */
import jStat from "jstat";
import { mean, sampleStandardDeviation } from "simple-statistics";
import { OptionError } from "../base/errors.ts";
import { checked, holding, listOf, optionsOf, such } from "../base/schema.ts";
import { formatInterval, formatNumber } from "../view/plots/table.ts";

/** A mean with its 95% interval. In a template it reads `0.39 (0.35 to 0.43)`. */
export class Estimate {
  /** From fewer than two values there is no interval, and its ends are NaN. */
  constructor(readonly mean: number, readonly low: number, readonly high: number, readonly count: number) {}

  /** The same on another scale, such as in percent. `change` must only rise or only fall. */
  map(change: (x: number) => number): Estimate {
    const ends = [this.low, this.high].map((end) => change(end));
    return new Estimate(change(this.mean), Math.min(...ends), Math.max(...ends), this.count);
  }

  toString(): string {
    return formatInterval(this.mean, this.low, this.high);
  }
}

export const VERDICTS = ["agrees", "partly agrees", "disagrees", "inconclusive", "not comparable"] as const;
export type Verdict = typeof VERDICTS[number];

const NUMBER = such<number>("a number", (x) => typeof x === "number");
const INTERVAL = holding({ low: NUMBER, high: NUMBER }), CLAIM = optionsOf({ above: NUMBER, below: NUMBER });

const CONFIDENCE = 0.95;

/** Of independent values. The interval is Student's, since a bootstrap of a handful of shapes is far too narrow. */
export function estimateOf(given: readonly number[]): Estimate {
  const values = checked(listOf(NUMBER), ArrayBuffer.isView(given) ? Array.from(given) : given, "the values");
  const { length } = values;
  if (length < 2) return new Estimate(values[0] ?? NaN, NaN, NaN, length);
  const middle = mean(values), error = sampleStandardDeviation(values) / Math.sqrt(length);
  const reach = jStat.studentt.inv((1 + CONFIDENCE) / 2, length - 1) * error;
  return new Estimate(middle, middle - reach, middle + reach, length);
}

/**
 * Judges the claim that a quantity is above one bound, below another, or between them. It agrees if the whole interval
 * lies there, disagrees if none of it does, and is otherwise inconclusive.
 */
export function verdictOf(
  estimate: Pick<Estimate, "low" | "high">,
  claim: { above?: number; below?: number },
): Verdict {
  const { low, high } = checked(INTERVAL, estimate, "the estimate");
  const { above = -Infinity, below = Infinity } = checked(CLAIM, claim, "the claim");
  if (!(above < below) || (above === -Infinity && below === Infinity)) {
    throw new OptionError("a claim needs a bound, above or below, or both with above the less");
  }
  if (low > above && high < below) return "agrees";
  return high <= above || low >= below ? "disagrees" : "inconclusive";
}

/** The verdict of `verdictOf` with its threshold in words, to spread into a finding. */
export function judge(...[estimate, claim]: Parameters<typeof verdictOf>): { verdict: Verdict; threshold: string } {
  const verdict = verdictOf(estimate, claim), bounds = Object.entries(claim).filter(([, bound]) => bound !== undefined);
  return { verdict, threshold: bounds.map(([side, bound]) => `${side} ${formatNumber(bound)}`).join(" and ") };
}
