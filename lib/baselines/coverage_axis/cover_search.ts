/** A local search that shrinks a cover. Points left uncovered grow heavier, until some swap takes them in. */
import type { Random } from "../../base/random.ts";

/** Each set lists its points, which number from 0 to `pointCount` − 1. */
export interface CoverProblem {
  pointCount: number;
  sets: number[][];
}

/** The search ends after this many changes of a score, which is the same on every machine. */
const WORK = 40_000_000;

class WeightedCover {
  readonly picks: number[] = [];
  readonly uncovered = new Set<number>();
  work = 0;
  private readonly sets: number[][];
  private readonly holders: number[][];
  private readonly weights: Float64Array;
  /** For each point, how many picks hold it and the sum of their indices: the index itself when there is one. */
  private readonly times: Uint32Array;
  private readonly owners: Float64Array;
  /** The weight that taking a set would cover, or minus the weight that dropping it would uncover. */
  private readonly scores: Float64Array;
  private readonly movedAt: Float64Array;

  constructor({ pointCount, sets }: CoverProblem) {
    this.sets = sets;
    this.holders = Array.from({ length: pointCount }, () => []);
    sets.forEach((set, i) => set.forEach((p) => this.holders[p].push(i)));
    this.holders.forEach((list, p) => list.length > 0 && this.uncovered.add(p));
    this.weights = new Float64Array(pointCount).fill(1);
    this.times = new Uint32Array(pointCount);
    this.owners = new Float64Array(pointCount);
    this.scores = Float64Array.from(sets, (set) => set.length);
    this.movedAt = new Float64Array(sets.length);
  }

  private credit(p: number, weight: number): void {
    const holders = this.holders[p], { scores } = this;
    for (let k = 0; k < holders.length; k++) scores[holders[k]] += weight;
    this.work += holders.length;
  }

  take(i: number): void {
    const gain = this.scores[i];
    for (const p of this.sets[i]) {
      if (this.times[p] === 1) this.scores[this.owners[p]] += this.weights[p];
      this.owners[p] += i;
      if (this.times[p]++ > 0) continue;
      this.uncovered.delete(p);
      this.credit(p, -this.weights[p]);
    }
    this.scores[i] = -gain;
    this.movedAt[i] = this.work += this.sets[i].length;
    this.picks.push(i);
  }

  drop(i: number): void {
    const loss = this.scores[i];
    for (const p of this.sets[i]) {
      this.owners[p] -= i;
      if (--this.times[p] === 1) this.scores[this.owners[p]] -= this.weights[p];
      if (this.times[p] > 0) continue;
      this.uncovered.add(p);
      this.credit(p, this.weights[p]);
    }
    this.scores[i] = -loss;
    this.movedAt[i] = this.work += this.sets[i].length;
    this.picks.splice(this.picks.indexOf(i), 1);
  }

  /** The highest score, then the longest unmoved; `barred` only if there is no other. */
  best(among: readonly number[], barred: number): number {
    const { scores, movedAt } = this;
    let best = barred, most = -Infinity;
    for (let k = 0; k < among.length; k++) {
      const i = among[k], score = scores[i];
      if (score < most || i === barred || (score === most && movedAt[i] >= movedAt[best])) continue;
      best = i;
      most = score;
    }
    this.work += among.length;
    return best;
  }

  /** Swaps the cheapest pick but the newest for the best holder of some uncovered point. */
  swap(random: Random): void {
    const dropped = this.best(this.picks, this.picks[this.picks.length - 1]);
    this.drop(dropped);
    this.take(this.best(this.holders[[...this.uncovered][Math.floor(random() * this.uncovered.size)]], dropped));
    for (const p of this.uncovered) {
      this.weights[p]++;
      this.credit(p, 1);
    }
  }
}

/** A cover no larger than `picks`. */
export function shrinkCover(problem: CoverProblem, picks: readonly number[], random: Random): number[] {
  const cover = new WeightedCover(problem), most = Math.min(WORK, 100 * problem.sets.length ** 2);
  let least = [...picks];
  for (const i of picks) cover.take(i);
  while (cover.work < most && least.length > 1) {
    if (cover.uncovered.size > 0) cover.swap(random);
    else {
      least = [...cover.picks];
      cover.drop(cover.best(cover.picks, -1));
    }
  }
  return least;
}
