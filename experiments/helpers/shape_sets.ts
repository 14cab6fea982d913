/** The experiments' shapes, chosen by a rule and not by their results. */
import manifest from "../../data/manifest.json" with { type: "json" };

/** Coverage Axis covers 2,000 samples, so on a finer mesh it cannot reach a compression ratio of 4. */
const LEAST_TRIANGLES = 1000, MOST_TRIANGLES = 12_000;

/** So many of the benchmark's shapes with 1,000 to 12,000 triangles, evenly spaced in the order of their size. */
export function smallShapes(count: number, mostHandles: number = Infinity): string[] {
  const names = manifest
    .filter(({ triangles, genus }) =>
      triangles >= LEAST_TRIANGLES && triangles <= MOST_TRIANGLES && genus <= mostHandles
    )
    .sort((a, b) => a.triangles - b.triangles).map(({ name }) => `benchmark:${name}`);
  return Array.from({ length: count }, (_, i) => names[Math.floor(i * names.length / count)]);
}
