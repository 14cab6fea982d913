/** Feature-preserving refinement of one primitive (paper 5.4). */
import { type Mesh, shells } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import type { Solid } from "../geometry/solid.ts";
import { Contact } from "../primitives/contact.ts";
import { centroidOf, type Element } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, growthLimit } from "../primitives/fit.ts";
import type { Settled } from "./free_surface.ts";
import { bareGraft, graftPatch } from "./graft.ts";
import { Patch } from "./patch.ts";
import { settle } from "./settle.ts";

/** The multiples of the directions that are tried. Each gives different free triangles, and so another chance. */
const DENSITIES = [1, 1.5, 2.2];

export interface Refined extends Settled {
  /** True when the target's triangles could not be set in, and the primitive is only the fit, held inside. */
  degraded: boolean;
  tree: Bvh;
}

/** With every triangle facing away, winding once is what makes the radius single-valued. */
function windsOnce(mesh: Mesh, tree: Bvh, element: Element): boolean {
  return shells(mesh).length === 1 && windingNumber(tree, centroidOf(element)) === 1;
}

/** Each `variant` has other free triangles. */
export function refinePrimitive(
  target: Solid,
  element: Element,
  patch: Uint32Array,
  options: FitOptions,
  containment: boolean = true,
  variant: number = 0,
): Refined {
  for (const density of DENSITIES) {
    const directions = options.directions * density * (1 + variant / 2);
    const fit = fitPrimitive(target, element, { ...options, directions });
    const contact = new Contact(fit, growthLimit(options));
    const graft = graftPatch(target, contact, new Patch(target, element, patch));
    const settled = graft && settle(target, element, graft, containment);
    if (!settled) continue;
    const tree = buildBvh(settled.mesh);
    if (windsOnce(settled.mesh, tree, element)) return { ...settled, tree, degraded: false };
  }
  const contact = new Contact(fitPrimitive(target, element, options), growthLimit(options));
  const settled = settle(target, element, bareGraft(contact));
  if (!settled) throw new Error("a primitive could not be held inside the target");
  return { ...settled, tree: buildBvh(settled.mesh), degraded: true };
}
