/** The Nelder–Mead simplex method, for an objective that is worked out asynchronously. */

interface Trial<Value> {
  point: number[];
  value: Value;
}

export interface SimplexOptions<Value> {
  /** The size of the first simplex along each coordinate. */
  step: number;
  iterations: number;
  /** Stops after this many iterations in a row that find nothing lower than the worst point. */
  patience: number;
  /** Stops as soon as the best value is good enough. */
  suffices: (best: Value) => boolean;
}

/** Reflection 1, expansion 2, contraction ½, shrinking ½. */
export async function minimise<Value extends { energy: number }>(
  objective: (point: number[]) => Promise<Value>,
  start: number[],
  { step, iterations, patience, suffices }: SimplexOptions<Value>,
): Promise<Value> {
  const trial = async (point: number[]): Promise<Trial<Value>> => ({ point, value: await objective(point) });
  const toward = (from: number[], to: number[], t: number): Promise<Trial<Value>> =>
    trial(from.map((x, k) => x + t * (to[k] - x)));
  const lower = (a: Trial<Value>, b: Trial<Value>): boolean => a.value.energy < b.value.energy;
  const simplex = [await trial(start)], n = start.length;
  for (let k = 0; k < n; k++) simplex.push(await trial(start.with(k, start[k] + step)));
  for (let iteration = 0, stalled = 0;; iteration++) {
    simplex.sort((a, b) => a.value.energy - b.value.energy);
    const best = simplex[0], worst = simplex[n];
    if (iteration === iterations || stalled === patience || suffices(best.value)) return best.value;
    const centroid = start.map((_, k) => simplex.slice(0, n).reduce((sum, { point }) => sum + point[k], 0) / n);
    let next = await toward(centroid, worst.point, -1);
    if (lower(next, best)) {
      const expanded = await toward(centroid, worst.point, -2);
      if (lower(expanded, next)) next = expanded;
    } else if (!lower(next, simplex[n - 1])) {
      const contracted = await toward(centroid, worst.point, lower(next, worst) ? -0.5 : 0.5);
      if (lower(contracted, next)) next = contracted;
    }
    stalled = lower(next, worst) ? 0 : stalled + 1;
    if (stalled === 0) simplex[n] = next;
    else for (let k = 1; k <= n; k++) simplex[k] = await toward(best.point, simplex[k].point, 0.5);
  }
}
