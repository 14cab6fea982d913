/** Feature-preserving refinement of one primitive (paper 5.4). */
import { type Mesh, shells } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { Contact } from "../primitives/contact.ts";
import { centroidOf, type Element } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, growthLimit } from "../primitives/fit.ts";
import type { Refined } from "./free_surface.ts";
import { withoutPatch, withPatch } from "./remesh.ts";
import { untangle } from "./untangle.ts";

/** If a patch cannot be set in, the fit is made again with this many times the directions. */
const DENSITIES = [1, 1.5, 2.2];

/** With every triangle facing away, winding once is what makes the radius single-valued. */
function windsOnce(mesh: Mesh, tree: Bvh, element: Element): boolean {
  return shells(mesh).length === 1 && windingNumber(tree, centroidOf(element)) === 1;
}

/** If the patch cannot be set in, the primitive is only the fit, held inside, and `isDegraded`. */
export function refinePrimitive(
  target: Solid,
  element: Element,
  patch: Uint32Array,
  options: FitOptions,
  containment: boolean = true,
): Refined & { tree: Bvh; isDegraded: boolean } {
  for (const density of DENSITIES) {
    const directions = options.directions * density;
    const fit = fitPrimitive(target, element, { ...options, directions });
    const contact = new Contact(fit, growthLimit(options));
    const remeshed = withPatch(target, contact, patch);
    const refined = remeshed && untangle(target, element, remeshed, containment);
    if (!refined) continue;
    const tree = buildBvh(refined.mesh);
    if (windsOnce(refined.mesh, tree, element)) return { ...refined, tree, isDegraded: false };
  }
  const contact = new Contact(fitPrimitive(target, element, options), growthLimit(options));
  const refined = untangle(target, element, withoutPatch(contact));
  if (!refined) throw new Error("a primitive could not be held inside the target");
  return { ...refined, tree: buildBvh(refined.mesh), isDegraded: true };
}
