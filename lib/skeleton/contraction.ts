/** Moving and merging skeleton vertices without leaving the solid or changing the skeleton's topology. */
import { Complex, distinct, type Edit, keyOf } from "../geometry/complex.ts";
import { satisfiesLink } from "../geometry/links.ts";
import { type Simplex, simplexOf } from "../geometry/medial_mesh.ts";
import { homologyWithin, thin } from "../geometry/thinning.ts";
import type { MedialDomain } from "./medial_domain.ts";

/** The edit that sends some vertices to `to`, which is one of them or is not in the complex yet. */
export function contraction(complex: Complex, vertices: readonly number[], to: number): Edit {
  const moving = vertices.filter((v) => v !== to);
  const remove = distinct(moving.flatMap((v) => complex.star(v)));
  const image = (s: Simplex): Simplex => simplexOf(to, ...s.filter((v) => !vertices.includes(v)));
  return { remove, add: distinct(remove.map(image)).filter((s) => !complex.has(s)) };
}

/** Whether every edge of the moving vertices can swing to its new place inside the solid. */
export function sweepsClear(domain: MedialDomain, complex: Complex, vertices: readonly number[], to: number): boolean {
  return vertices.every((v) => complex.neighbours(v).every((u) => domain.sweeps(v, to, u)));
}

/** An edit followed by thinning, as one edit; nothing if the two together change a Betti number. */
export function thinned({ solid, axis }: MedialDomain, complex: Complex, edit: Edit): Edit | undefined {
  const { betti } = homologyWithin(solid, complex.toMesh(axis));
  const result = new Complex(complex.simplices());
  result.apply(edit);
  const bettiAfter = thin(solid, axis, result);
  if (bettiAfter.some((b, k) => b !== betti[k])) return undefined;
  const touched = new Set(edit.add.map(keyOf));
  return {
    remove: complex.simplices().filter((s) => !result.has(s)),
    add: result.simplices().filter((s) => touched.has(keyOf(s))),
  };
}

/** The edit that merges vertex a into its neighbour b, if that is safe. */
export function safeContraction(domain: MedialDomain, complex: Complex, a: number, b: number): Edit | undefined {
  const edit = contraction(complex, [a, b], b);
  if (!edit.add.every((s) => domain.holds(s)) || !sweepsClear(domain, complex, [a], b)) return undefined;
  return satisfiesLink(a, complex.star(a), b, complex.star(b)) ? edit : thinned(domain, complex, edit);
}
