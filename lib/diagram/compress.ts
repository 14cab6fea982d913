/** Mesh compression (paper 6.2): each primitive is resampled on a canonical mesh, and its radii are rounded. */
import { checkNames, inRange } from "../base/call_options.ts";
import { OptionError, ShapeError } from "../base/errors.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { bounds, joinMeshes, surfaceArea } from "../geometry/mesh.ts";
import { aspect } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { apportion } from "../numerics/apportion.ts";
import { canonicalLayout, LEAST_DIRECTIONS, MOST_DIRECTIONS } from "../primitives/canonical.ts";
import { bearingOf, cornersOf, type Element, elementAt } from "../primitives/element.ts";
import { layOut } from "../primitives/layout.ts";
import { unpackPrimitive } from "../primitives/packed.ts";
import { resampleRadii } from "../primitives/resample.ts";
import { sideLengths } from "../primitives/template.ts";
import type { Diagram, Primitive } from "./diagram.ts";
import { checkDiagram } from "./msd_checks.ts";

export interface CompressOptions {
  /** One of the paper's three resolutions. Default `medium`. */
  level?: "high" | "medium" | "low";
  /** Instead of a level: the most continuous parameters, `c`, that the diagram may have. */
  budget?: number;
  /** Radii are rounded to steps of at most this, in percent of the shape's longest side. Default 0.05. */
  precision?: number;
}

/** The directions of a sphere, a cone and a slab. */
const LEVELS = { high: [411, 198, 664], medium: [213, 82, 314], low: [47, 42, 120] };
/** However thin a primitive is, its mean radius has this many steps. */
const LEAST_STEPS = 16;

/** Throws for bad options, and fills in the defaults. */
export function compressSettings(options: CompressOptions): CompressOptions & { precision: number } {
  checkNames(options, ["level", "budget", "precision"]);
  const { level = "medium", budget } = options;
  const precision = inRange("precision", options.precision ?? 0.05, 1e-9, 10, "number");
  if (!Object.hasOwn(LEVELS, level)) throw new OptionError(`level must be high, medium or low, not ${level}`);
  if (budget === undefined) return { level, precision };
  if (options.level !== undefined) throw new OptionError("give a level or a budget, not both");
  return { budget: inRange("budget", budget, 1, 1e7, "whole number"), precision };
}

/** The element, with the primitive's mean radius at every corner: the layout should suit the primitive as it is. */
function elementOf({ skeleton }: Diagram, { element: simplex, positions }: Primitive): Element {
  const element = elementAt(skeleton, simplex), corners = cornersOf(element), count = positions.length / 3;
  if (
    simplex.length > 1 && !(simplex.length === 2 ? sideLengths(corners)[0] : aspect(corners[0], corners[1], corners[2]))
  ) {
    throw new ShapeError(`${elementName(simplex)} is degenerate, so it has no canonical mesh`);
  }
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

/** The same skeleton with coarser primitives, which `saveDiagram` stores as radii alone. */
export function compressDiagram(diagram: Diagram, options: CompressOptions = {}): Diagram {
  const { level, budget, precision } = compressSettings(options), { skeleton, primitives } = diagram;
  checkDiagram(diagram);
  const elements = primitives.map((primitive) => elementOf(diagram, primitive));
  const counts = level
    ? primitives.map(({ element }) => LEVELS[level][element.length - 1])
    : shareBudget(diagram, elements, budget!);
  const step = bounds(joinMeshes(primitives).positions).size * precision / 100;
  return { skeleton, primitives: primitives.map((primitive, i) => pack(primitive, elements[i], counts[i], step)) };
}
