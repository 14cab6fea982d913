/** The paper's compression (6.2): each primitive is resampled on a canonical mesh, and its radii are rounded. */
import { sum } from "simple-statistics";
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
import { countsOf } from "../metrics.ts";
import type { Remake } from "./restore_topology.ts";

/** The directions of a sphere, a cone and a slab. */
const LEVELS = { high: [411, 198, 664], medium: [213, 82, 314], low: [47, 42, 120] };
/** A level, or a budget of parameters. */
type Resolution = keyof typeof LEVELS | number;
/** However thin a primitive is, its mean radius has this many steps. */
const LEAST_STEPS = 16;
/** A primitive that is made again keeps this share of its directions in each round. */
const SHRINKAGE = 0.97;

/** The element, with the primitive's mean radius at every corner: the layout should suit the primitive as it is. */
function elementOf({ skeleton }: Diagram, { element: simplex, positions }: Primitive): Element {
  const element = elementAt(skeleton, simplex), count = positions.length / 3;
  let total = 0;
  for (let v = 0; v < count; v++) total += bearingOf(element, pointAt(positions, v)).radius;
  return { ...element, radii: element.radii.fill(total / count) };
}

/** The directions of each primitive. A resolution finer than the diagram's own is scaled down to that. */
function directionsOf(diagram: Diagram, elements: Element[], resolution: Resolution): number[] {
  const { skeleton, primitives } = diagram, fixed = skeleton.positions.length;
  const least = primitives.map(({ element }) => LEAST_DIRECTIONS[element.length - 1]);
  const needed = fixed + sum(least), most = Math.max(countsOf(diagram).c, needed);
  if (typeof resolution === "string") {
    const counts = primitives.map(({ element }) => LEVELS[resolution][element.length - 1]);
    return fixed + sum(counts) <= most ? counts : apportion(most - fixed, counts, least);
  }
  if (resolution < needed) {
    throw new OptionError(`a budget of ${resolution} is too small: this skeleton needs ${needed}`);
  }
  // With n directions on area A at radius r, the error sums to A²/(n·r). The total is least when n ∝ A/√r.
  const weights = primitives.map((primitive, i) => surfaceArea(primitive) / Math.sqrt(elements[i].radii[0]));
  return apportion(Math.min(resolution, most) - fixed, weights, least).map((count) => Math.min(count, MOST_DIRECTIONS));
}

function pack(primitive: Primitive, element: Element, count: number, longestStep: number): Primitive {
  const layout = canonicalLayout(element, count), name = `primitive ${elementName(primitive.element)}`;
  const exact = resampleRadii(primitive, element, layOut(element, layout));
  if (!exact.every(Number.isFinite)) throw new ShapeError(`${name} does not enclose its element`);
  const step = Math.min(longestStep, element.radii[0] / LEAST_STEPS);
  const packed = { ...layout, step, radii: Array.from(exact, (radius) => Math.max(1, Math.round(radius / step))) };
  return { element: primitive.element, ...unpackPrimitive(element, packed, name), packed };
}

/** Gives primitive i at a resolution, or a coarser one in a later round. `precision` is in percent of the size. */
export function resampler(diagram: Diagram, resolution: Resolution, precision: number): Remake {
  const { primitives } = diagram, elements = primitives.map((primitive) => elementOf(diagram, primitive));
  const counts = directionsOf(diagram, elements, resolution);
  const step = bounds(joinMeshes(primitives).positions).size * precision / 100;
  return (i, round) => {
    const least = LEAST_DIRECTIONS[primitives[i].element.length - 1];
    return pack(primitives[i], elements[i], Math.max(Math.floor(counts[i] * SHRINKAGE ** round), least), step);
  };
}
