/** Whole numbers that sum to `total`, each at least its `least`, and otherwise as near as can be to their weights. */
export function apportion(total: number, weights: readonly number[], least: readonly number[]): number[] {
  // Water-filling: shares that fall below their least are fixed there, and the rest are divided again.
  let free = weights.map((_, i) => i), left = total, scale = 0;
  for (let before = Infinity; free.length < before && free.length > 0;) {
    before = free.length;
    scale = left / free.reduce((sum, i) => sum + weights[i], 0);
    for (const i of free) if (weights[i] * scale < least[i]) left -= least[i];
    free = free.filter((i) => weights[i] * scale >= least[i]);
  }
  const counts = [...least], remainder = (i: number): number => weights[i] * scale - counts[i];
  for (const i of free) left -= counts[i] = Math.floor(weights[i] * scale);
  for (const i of free.sort((i, j) => remainder(j) - remainder(i)).slice(0, left)) counts[i]++;
  return counts;
}
