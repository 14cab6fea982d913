/**
 * The Nelder–Mead simplex method, for short runs in many dimensions. There a reflection seldom beats the best point
 * until most of the simplex has been replaced, and a textbook run with little patience ends where it began. So the
 * simplex is built downhill, and is built anew before the search gives up, as in Kelley's oriented restart.
 */

interface Trial<Value> {
  point: number[];
  value: Value;
}

/** A simplex before it is tried: a point, and the edges that lead on from it. */
export interface Frame {
  origin: number[];
  edges: number[][];
}

interface SimplexOptions<Value> {
  /** The simplex to build about a value. Fewer edges than coordinates confine the search to their span. */
  frameAt: (value: Value) => Frame;
  iterations: number;
  /** Stops after this many iterations in a row that do not lower the best energy. The last is a restart. */
  patience: number;
  /** A fall of no more than this does not count as lowering it. */
  leastFall: number;
  /** Stops, between iterations, once the best value is good enough. */
  suffices: (best: Value) => boolean;
}

// The textbook's coefficients: places on the line from the other points' centroid, 0, to the worst point, 1.
const REFLECTION = -1, EXPANSION = -2, CONTRACTION = 0.5;
/** A shrink, and each restart, leaves this share of the simplex's size. */
const SHRINKAGE = 0.5;

class Simplex<Value extends { energy: number }> {
  /** The lowest first. */
  private trials: Trial<Value>[] = [];

  constructor(private readonly objective: (point: number[]) => Promise<Value>) {}

  get best(): Value {
    return this.trials[0].value;
  }

  private async tryAt(point: number[]): Promise<Trial<Value>> {
    return { point, value: await this.objective(point) };
  }

  private tryToward(from: number[], to: number[], t: number): Promise<Trial<Value>> {
    return this.tryAt(from.map((x, k) => x + t * (to[k] - x)));
  }

  private keep(trials: Trial<Value>[]): void {
    this.trials = trials.sort((a, b) => a.value.energy - b.value.energy);
  }

  /** Each edge starts from the lowest point so far, and is turned round if that is better than going uphill. */
  async build(value: Value, { origin, edges }: Frame, size: number): Promise<void> {
    let lowest = { point: origin, value };
    const trials = [lowest];
    for (const edge of edges) {
      const along = (t: number): Promise<Trial<Value>> => this.tryAt(lowest.point.map((x, k) => x + t * edge[k]));
      const forward = await along(size);
      const next = isLower(forward, lowest) ? forward : lowerOf(forward, await along(-size));
      trials.push(next);
      lowest = lowerOf(lowest, next);
    }
    this.keep(trials);
  }

  /** Replaces the worst point by a reflection, expansion or contraction, or else shrinks towards the best. */
  async step(): Promise<void> {
    const others = this.trials.slice(0, -1), worst = this.trials.at(-1)!, best = this.trials[0];
    if (others.length === 0) return;
    const centroid = best.point.map((_, k) => others.reduce((sum, { point }) => sum + point[k], 0) / others.length);
    const onLine = (t: number): Promise<Trial<Value>> => this.tryToward(centroid, worst.point, t);
    let next = await onLine(REFLECTION);
    if (isLower(next, best)) {
      next = lowerOf(next, await onLine(EXPANSION));
    } else if (!isLower(next, others.at(-1)!)) {
      next = lowerOf(next, await onLine(isLower(next, worst) ? -CONTRACTION : CONTRACTION));
    }
    if (isLower(next, worst)) return this.keep([...others, next]);
    const shrunk = [best];
    for (const { point } of this.trials.slice(1)) shrunk.push(await this.tryToward(best.point, point, SHRINKAGE));
    this.keep(shrunk);
  }
}

const isLower = (a: Trial<{ energy: number }>, b: Trial<{ energy: number }>): boolean =>
  a.value.energy < b.value.energy;
/** A tie goes to the first. */
const lowerOf = <T extends Trial<{ energy: number }>>(a: T, b: T): T => isLower(b, a) ? b : a;

export async function minimise<Value extends { energy: number }>(
  objective: (point: number[]) => Promise<Value>,
  start: number[],
  { frameAt, iterations, patience, leastFall, suffices }: SimplexOptions<Value>,
): Promise<Value> {
  const first = await objective(start), simplex = new Simplex(objective);
  await simplex.build(first, frameAt(first), 1);
  let size = 1, stalled = 0, toBeat = simplex.best.energy - leastFall;
  for (let iteration = 0; iteration < iterations && stalled < patience && !suffices(simplex.best); iteration++) {
    if (stalled < patience - 1) {
      await simplex.step();
    } else {
      size *= SHRINKAGE;
      await simplex.build(simplex.best, frameAt(simplex.best), size);
    }
    stalled++;
    if (simplex.best.energy < toBeat) {
      stalled = 0;
      toBeat = simplex.best.energy - leastFall;
    }
  }
  return simplex.best;
}
