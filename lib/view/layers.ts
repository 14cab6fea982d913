import { CylinderGeometry } from "three/src/geometries/CylinderGeometry.js";
import { SphereGeometry } from "three/src/geometries/SphereGeometry.js";
import { OptionError, ShapeError } from "../base/errors.ts";
import { heedStop } from "../base/stop.ts";
import { elementName, elementsOf, type MedialMesh, simplices } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { pointAt, type Vec3 } from "../geometry/vector.ts";
import { cellParts } from "./cell_parts.ts";
import { type ColourBar, type DrawnLayer, isInner, type Part } from "./drawing.ts";
import { envelopeParts } from "./envelope_parts.ts";
import type { Framing } from "./framing.ts";
import { COLOURS, distinctColour, ERROR_RAMP, RADIUS_RAMP, type Rgb } from "./palette.ts";
import { type Layer, LAYER_LABELS, type Scene } from "./scene.ts";
import { ball, join, stick, templateOf, wiresOf } from "./solids.ts";
import { thicknessShades } from "./thickness_layer.ts";

const PREFERRED: readonly Layer[] = [
  "parts",
  "cells",
  "skeleton",
  "primitives",
  "medialAxis",
  "reconstruction",
  "error",
  "input",
];

/** The powers of ten at the two ends of a scale of errors. The usual scale is fixed, so that any two maps compare. */
export type Decades = [least: number, most: number];

function errorBar([least, most]: Decades): ColourBar {
  const ticks = Array.from({ length: most - least + 1 }, (_, i) => `${Number(`1e${least + i}`)}`);
  return {
    caption: "error, % of the longest box side",
    ramp: ERROR_RAMP,
    ticks: [`≤ ${ticks[0]}`, ...ticks.slice(1, -1), `≥ ${ticks.at(-1)}`],
  };
}

export function layersOf(scene: Scene): Layer[] {
  const contents = { ...scene, error: scene.input && scene.errors, envelope: scene.skeleton };
  return (Object.keys(LAYER_LABELS) as Layer[]).filter((layer) => contents[layer]);
}

/** The layer asked for, or else the first of `PREFERRED` that the scene has. */
export function chooseLayer(scene: Scene, wanted?: Layer): Layer {
  const present = layersOf(scene), layer = wanted ?? PREFERRED.find((layer) => present.includes(layer));
  if (!layer) throw new ShapeError("The scene has nothing to draw");
  if (!present.includes(layer)) throw new OptionError(`The scene has no ${layer} layer; it has ${present.join(", ")}`);
  return layer;
}

export const hasGhost = (scene: Scene, layer: Layer): boolean =>
  scene.input !== undefined && (isInner(layer) || (scene.ghost === true && layer !== "input"));

/** `name` must be one of `layersOf(scene)`. */
export function drawLayer(scene: Scene, name: Layer, { place }: Framing, decades: Decades = [-3, 1]): DrawnLayer {
  heedStop();
  const surface = ({ positions, triangles }: Mesh, ...ramp: Rgb[]): Part => ({
    positions: place(positions),
    triangles,
    ramp,
  });
  switch (name) {
    case "input":
    case "reconstruction":
      return { name, parts: [surface(scene[name]!, COLOURS[name])] };
    case "medialAxis":
      return medialAxisLayer(scene.medialAxis!, place(scene.medialAxis!.positions));
    case "cells":
      return { name, parts: cellParts(scene.cells!, place(scene.cells!.axis.positions)) };
    case "skeleton":
      return { name, parts: skeletonParts(scene.skeleton!, place(scene.skeleton!.positions)) };
    case "envelope":
    case "parts": {
      const meshes = name === "parts" ? scene.parts! : envelopeParts(scene.skeleton!);
      const parts = meshes.map((part, i) => ({
        ...surface(part, part.colour ?? distinctColour(i)),
        element: part.name,
      }));
      return { name, parts };
    }
    case "primitives": {
      const parts = scene.primitives!.map((primitive, i, all) => ({
        ...surface(primitive, distinctColour(i)),
        element: elementName(primitive.element),
        lift: 2e-3 * (1 - i / all.length),
      }));
      return { name, parts };
    }
    case "error": {
      const input = scene.input!, errors = scene.errors!;
      if (3 * errors.length !== input.positions.length || !errors.every((error) => error >= 0)) {
        throw new ShapeError("The scene needs one error of zero or more for each input vertex");
      }
      const [least, most] = decades, shadeOf = (error: number): number => (Math.log10(error) - least) / (most - least);
      const shades = new Float32Array(errors.map((error) => Math.min(Math.max(shadeOf(error), 0), 1)));
      return { name, parts: [{ ...surface(input, ...ERROR_RAMP), shades }], colourBar: errorBar(decades) };
    }
    case "thickness": {
      const { shades, colourBar } = thicknessShades(scene.thickness!);
      return { name, parts: [{ ...surface(scene.thickness!, ...colourBar.ramp), shades }], colourBar };
    }
  }
}

/** One part for each ball, stick and face, so that each can be picked. */
function skeletonParts(skeleton: MedialMesh, positions: Float32Array): Part[] {
  const count = skeleton.radii.length, radius = 0.021 * Math.min(1, Math.cbrt(40 / count));
  const sphere = count <= 500 ? new SphereGeometry(1, 20, 14) : new SphereGeometry(1, 8, 6);
  const ballShape = templateOf(sphere), stickShape = templateOf(new CylinderGeometry(1, 1, 1, 14, 1, true));
  const at = (v: number): Vec3 => pointAt(positions, v);
  const elements = elementsOf(skeleton), bare = new Set(elements.map(elementName));
  const parts = elements.map((element): Part => {
    const [a, b] = element.map(at), name = elementName(element);
    if (element.length === 1) return { ...ball(ballShape, a, radius), ramp: [COLOURS.vertex], element: name };
    if (element.length === 2) return { ...stick(stickShape, a, b, 0.45 * radius), ramp: [COLOURS.edge], element: name };
    const corners = new Float32Array(element.flatMap(at));
    return { positions: corners, triangles: Uint32Array.of(0, 1, 2), ramp: [COLOURS.face], element: name };
  });
  // The sides of faces carry no primitive: they are thinner, and have no name to pick.
  const sides = simplices(skeleton.edges, 2).filter((edge) => !bare.has(elementName(edge)));
  const rims = join(sides.map(([a, b]) => stick(stickShape, at(a), at(b), 0.22 * radius)));
  return [...parts, { ...rims, ramp: [COLOURS.edge] }];
}

/** Sheets, wires and lone points, darker where the medial ball is larger. */
function medialAxisLayer(axis: MedialMesh, positions: Float32Array): DrawnLayer {
  const largest = axis.radii.reduce((a, b) => Math.max(a, b), 0) || 1;
  const shades = new Float32Array(axis.radii.map((radius) => radius / largest));
  const wire = templateOf(new CylinderGeometry(1, 1, 1, 5, 1, true)), dot = templateOf(new SphereGeometry(1, 8, 6));
  const joined = new Uint8Array(shades.length);
  for (const v of axis.edges) joined[v] = 1;
  const loose = [...wiresOf(axis, positions), ...[...shades.keys()].filter((v) => !joined[v]).map((v) => [v])];
  const solids = loose.map(([a, b]) =>
    b === undefined
      ? ball(dot, pointAt(positions, a), 0.01)
      : stick(wire, pointAt(positions, a), pointAt(positions, b), 0.005)
  );
  const looseShades = loose.flatMap(([a], i) => Array<number>(solids[i].positions.length / 3).fill(shades[a]));
  const parts = [
    { positions, triangles: axis.faces, ramp: RADIUS_RAMP, shades, sheet: true },
    { ...join(solids), ramp: RADIUS_RAMP, shades: new Float32Array(looseShades) },
  ];
  const ticks = [0, 0.5, 1].map((share) => String(Number((share * largest).toPrecision(2))));
  return { name: "medialAxis", parts, colourBar: { caption: "radius, in the mesh's units", ramp: RADIUS_RAMP, ticks } };
}
