import { Complex } from "../geometry/complex.ts";
import type { Simplex } from "../geometry/medial_mesh.ts";

/** A graph with a face on each of its 3-cliques. */
export function withCliques(edges: readonly Simplex[]): Complex {
  const complex = new Complex(edges);
  for (const [a, b] of edges) {
    for (const c of complex.neighbours(b)) if (c > b && complex.has([a, c])) complex.insert([a, b, c]);
  }
  return complex;
}
