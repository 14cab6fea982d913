/** Means with their intervals, and what an interval says of a claim. */
import { mean, sampleStandardDeviation } from "simple-statistics";
import { OptionError } from "../base/errors.ts";
import { checked, holding, listOf, optionsOf, such } from "../base/schema.ts";
import { formatInterval } from "../view/plots/table.ts";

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

/** P(|T| ≤ √ν tan θ) for Student's T with ν degrees of freedom: a finite series in cos θ. */
function centralMass(angle: number, degrees: number): number {
  const cosine = Math.cos(angle), isOdd = degrees % 2 === 1;
  let sum = 0, term = isOdd ? cosine : 1;
  for (let power = degrees % 2; power <= degrees - 2; power += 2) {
    sum += term;
    term *= cosine ** 2 * (power + 1) / (power + 2);
  }
  return isOdd ? 2 / Math.PI * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** How many standard errors the interval reaches to each side. */
export function studentFactor(degrees: number): number {
  let low = 0, high = Math.PI / 2;
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (centralMass(middle, degrees) < CONFIDENCE) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) * Math.tan(low);
}

/** Of independent values. The interval is Student's, since a bootstrap of a handful of shapes is far too narrow. */
export function estimateOf(given: readonly number[]): Estimate {
  const values = checked(listOf(NUMBER), ArrayBuffer.isView(given) ? Array.from(given) : given, "the values");
  const { length } = values;
  if (length < 2) return new Estimate(values[0] ?? NaN, NaN, NaN, length);
  const middle = mean(values), error = sampleStandardDeviation(values) / Math.sqrt(length);
  const reach = studentFactor(length - 1) * error;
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
