/** The paper's compression (6.2): each primitive is resampled on a canonical mesh, and its radii are rounded. */
import { OptionError, ShapeError } from "../../base/errors.ts";
import { elementName } from "../../geometry/medial_mesh.ts";
import { bounds, joinMeshes, surfaceArea } from "../../geometry/mesh.ts";
import { pointAt } from "../../geometry/vector.ts";
import { apportion } from "../../numerics/apportion.ts";
import { canonicalLayout, LEAST_DIRECTIONS, MOST_DIRECTIONS } from "../../primitives/canonical.ts";
import { bearingOf, type Element, elementAt } from "../../primitives/element.ts";
import { layOut } from "../../primitives/layout.ts";
import { unpackPrimitive } from "../../primitives/packed.ts";
import { resampleRadii } from "../../primitives/resample.ts";
import type { Diagram, Primitive } from "../diagram.ts";

/** The directions of a sphere, a cone and a slab. */
const LEVELS = { high: [411, 198, 664], medium: [213, 82, 314], low: [47, 42, 120] };
/** However thin a primitive is, its mean radius has this many steps. */
const LEAST_STEPS = 16;

/** The element, with the primitive's mean radius at every corner: the layout should suit the primitive as it is. */
function elementOf({ skeleton }: Diagram, { element: simplex, positions }: Primitive): Element {
  const element = elementAt(skeleton, simplex), count = positions.length / 3;
  let sum = 0;
  for (let v = 0; v < count; v++) sum += bearingOf(element, pointAt(positions, v)).radius;
  return { ...element, radii: element.radii.fill(sum / count) };
}

/** With n directions on area A at radius r, the error sums to A²/(n·r). That is least in all when n ∝ A/√r. */
function shareBudget({ skeleton, primitives }: Diagram, elements: Element[], budget: number): number[] {
  const least = primitives.map(({ element }) => LEAST_DIRECTIONS[element.length - 1]);
  const fixed = skeleton.positions.length, needed = least.reduce((a, b) => a + b, fixed);
  if (budget < needed) throw new OptionError(`a budget of ${budget} is too small: this skeleton needs ${needed}`);
  const weights = primitives.map((primitive, i) => surfaceArea(primitive) / Math.sqrt(elements[i].radii[0]));
  return apportion(budget - fixed, weights, least).map((count) => Math.min(count, MOST_DIRECTIONS));
}

function pack(primitive: Primitive, element: Element, count: number, longestStep: number): Primitive {
  const layout = canonicalLayout(element, count), name = `primitive ${elementName(primitive.element)}`;
  const exact = resampleRadii(primitive, element, layOut(element, layout));
  if (!exact.every(Number.isFinite)) throw new ShapeError(`${name} does not enclose its element`);
  const step = Math.min(longestStep, element.radii[0] / LEAST_STEPS);
  const packed = { ...layout, step, radii: Array.from(exact, (radius) => Math.max(1, Math.round(radius / step))) };
  return { element: primitive.element, ...unpackPrimitive(element, packed, name), packed };
}

/** `resolution` is a level, or a budget of parameters. `precision` is in percent of the size. */
export function resampleDiagram(
  diagram: Diagram,
  resolution: keyof typeof LEVELS | number,
  precision: number,
): Diagram {
  const { skeleton, primitives } = diagram, elements = primitives.map((primitive) => elementOf(diagram, primitive));
  const counts = typeof resolution === "number"
    ? shareBudget(diagram, elements, resolution)
    : primitives.map(({ element }) => LEVELS[resolution][element.length - 1]);
  const step = bounds(joinMeshes(primitives).positions).size * precision / 100;
  return { skeleton, primitives: primitives.map((primitive, i) => pack(primitive, elements[i], counts[i], step)) };
}
