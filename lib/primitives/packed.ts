/** A primitive whose directions follow from its element, so that only its radii need be kept. */
import { ShapeError } from "../base/errors.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Element } from "./element.ts";
import { surfaceOf } from "./fit.ts";
import { type Layout, layOut } from "./layout.ts";

export interface Packed extends Layout {
  /** The unit of the radii. */
  step: number;
  /** Whole numbers of steps, ring by ring. */
  radii: number[];
}

function faultOf(corners: number, { quarter, rings, step, radii }: Packed): string | undefined {
  const beyond = rings.length - 2 * quarter - 1, sizes = rings.map((ring) => ring.reduce((a, b) => a + b, 0));
  if (!Number.isInteger(quarter) || quarter < 1) return "quarter must be a positive whole number";
  if (![beyond === 0, beyond > 0, beyond > 0 && beyond % 2 === 0][corners - 1]) return "its rings do not fit quarter";
  if (rings.some((ring) => ring.length !== (corners === 3 ? 6 : 1))) return "a ring needs one count, or six in a slab";
  if (!sizes.every((size, i) => i === 0 || i === sizes.length - 1 ? size === 1 : size >= 3)) {
    return "the first and last rings need one vertex, and the others three or more";
  }
  if (sizes.reduce((a, b) => a + b) !== radii.length) return "it needs one radius for each vertex of its rings";
  return step > 0 && radii.every((r) => Number.isSafeInteger(r) && r > 0)
    ? undefined
    : "step and radii must be positive";
}

export function unpackPrimitive(element: Element, packed: Packed, what: string): Mesh {
  const fault = faultOf(element.radii.length, packed);
  if (fault) throw new ShapeError(`${what}: ${fault}`);
  return surfaceOf(layOut(element, packed), Float64Array.from(packed.radii, (r) => r * packed.step));
}
