/** Draws the pictures of docs/method.md from builds of shapes that need no download. Run by `deno task figures`. */
import { fileURLToPath } from "node:url";
import { checkpointFor } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import type { Diagram, Primitive } from "../diagram/diagram.ts";
import { compare } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { type Knot, tubes } from "../examples/tubes.ts";
import { bounds, counting, joinMeshes, type Mesh, portion, surfaceArea } from "../geometry/mesh.ts";
import { solidOf } from "../geometry/solid.ts";
import { ball, mapped, triangleKeys } from "../geometry/test_shapes.ts";
import { addScaled, lerp, pointAt } from "../geometry/vector.ts";
import { exampleMesh } from "../io/example.ts";
import { writeFiles } from "../io/files.ts";
import { innerVoronoi } from "../medial/inner_voronoi.ts";
import { SurfaceSamples } from "../medial/surface_samples.ts";
import { buildDiagram, type BuiltDiagram } from "../pipeline/build.ts";
import { HIDDEN_DIRECTIONS } from "../pipeline/options.ts";
import { fitPrimitives } from "../pipeline/stages.ts";
import type { FitOptions } from "../primitives/fit.ts";
import { erodedAxis } from "../search/ours/erosion.ts";
import { COLOURS } from "../view/palette.ts";
import { type Panel, renderSheet } from "../view/picture.ts";
import type { Layer, Scene } from "../view/scene.ts";
import { indexedPng } from "./indexed_png.ts";

const ONE_THREAD = { threads: 1 };

/** A flat palm, which wants faces, and five fingers, which want curves. */
function hand(): Promise<Mesh> {
  const palm = Array.from({ length: 13 }, (_, i): Knot[] => {
    const x = i / 6 - 1;
    return [[0.55 * x, -0.9 + 0.15 * x * x, 0, 0.2], [0.75 * x, 0.35 - 0.15 * x * x, 0, 0.16]];
  });
  const fingers = [[-0.75, 1.1], [-0.25, 1.4], [0.25, 1.5], [0.75, 1.3]].map(([x, length]): Knot[] => [
    [x, 0.2, 0, 0.17],
    [1.35 * x, 0.2 + 0.55 * length, 0, 0.15],
    [1.5 * x, 0.2 + length, 0.25, 0.13],
  ]);
  const thumb: Knot[] = [[0.5, -0.65, 0, 0.21], [1.25, -0.35, 0.1, 0.17], [1.6, 0.15, 0.2, 0.14]];
  return tubes("hand", [...palm, ...fingers, thumb], 0.06);
}

const panel = (title: string, layer: Layer, scene: Omit<Scene, "title">): Panel => ({
  scene: { title, ...scene },
  layer,
});

async function axisPanels(input: Mesh, { medialAxis }: BuiltDiagram): Promise<Panel[]> {
  const solid = solidOf(input), samples = new SurfaceSamples(solid, seededRandom(1));
  await samples.spread(checkpointFor("medial"));
  await samples.refine(checkpointFor("medial"));
  const cells = samples.delaunay.finish();
  const raw = innerVoronoi(solid, cells, new Float64Array(samples.normals));
  const dot = ball(0);
  const dots = Array.from(
    counting(samples.normals.length / 3),
    (i) => mapped(dot, (p) => addScaled(pointAt(cells.positions, i), p, 0.004 * solid.size)),
  );
  const parts = [
    { ...input, name: "surface", colour: COLOURS.input },
    { ...joinMeshes(dots), name: "samples", colour: COLOURS.edge },
  ];
  return [
    panel("samples of the surface", "parts", { input, parts }),
    panel("their inner Voronoi diagram", "medialAxis", { input, medialAxis: raw }),
    panel("the simplified axis", "medialAxis", { input, medialAxis }),
  ];
}

async function skeletonPanels(input: Mesh, { medialAxis, skeleton }: BuiltDiagram): Promise<Panel[]> {
  const structure = erodedAxis(solidOf(input), medialAxis);
  const curves = await buildDiagram(input, { ...ONE_THREAD, curves: true });
  return [
    panel("sheets and curves", "medialAxis", { input, medialAxis: structure }),
    panel("the skeleton", "skeleton", { input, skeleton }),
    panel("with curves only", "skeleton", { input, skeleton: curves.skeleton }),
  ];
}

/** The primitive of the skeleton's largest face. */
function largestSlab({ skeleton: { positions }, primitives }: Diagram): Primitive {
  const area = ({ element }: Primitive): number => surfaceArea({ positions, triangles: Uint32Array.from(element) });
  return primitives.filter(({ element }) => element.length === 3).reduce((a, b) => area(a) >= area(b) ? a : b);
}

async function fittedSlab(input: Mesh, { skeleton }: Diagram, fit: Partial<FitOptions>): Promise<Mesh> {
  return largestSlab(await fitPrimitives(input, skeleton, { ...ONE_THREAD, refine: false, containment: false, fit }));
}

/** A primitive in the see-through shape: blue, and yellow for the triangles that it carries. */
function primitivePanel(title: string, input: Mesh, free: Mesh, carried?: Mesh): Panel {
  const parts = [
    { ...free, name: "free", colour: COLOURS.reconstruction },
    ...carried ? [{ ...carried, name: "carried", colour: COLOURS.face }] : [],
  ];
  return panel(title, "parts", { input, parts, ghost: true });
}

async function fitPanels(input: Mesh, diagram: Diagram): Promise<Panel[]> {
  const panels: Panel[] = [];
  for (const growthSteps of [0, 8, 25]) {
    const title = growthSteps === 0 ? "a face's standard primitive" : `after ${growthSteps} steps`;
    panels.push(primitivePanel(title, input, await fittedSlab(input, diagram, { growthSteps })));
  }
  return panels;
}

async function refinementPanels(input: Mesh, diagram: Diagram): Promise<Panel[]> {
  const own = triangleKeys(input), slab = largestSlab(diagram);
  const share = (primitive: Mesh, isCarried: boolean): Mesh => {
    const all = [...counting(primitive.triangles.length / 3)];
    return portion(primitive, all.filter((t) => triangleKeys(portion(primitive, [t])).isSubsetOf(own) === isCarried));
  };
  const patches = diagram.primitives.map((primitive) => ({ ...primitive, ...share(primitive, true) }));
  return [
    primitivePanel("the coarse fit", input, await fittedSlab(input, diagram, { directions: HIDDEN_DIRECTIONS })),
    primitivePanel("with its patch of the mesh", input, share(slab, false), share(slab, true)),
    panel("every primitive's patch", "primitives", { input, primitives: patches }),
  ];
}

async function gapPanels(): Promise<Panel[]> {
  const input = await exampleMesh(), panels: Panel[] = [];
  const stages = { "fits alone": { refine: false }, "refined": { closeGaps: false }, "gaps closed": {} };
  for (const [title, options] of Object.entries(stages)) {
    const union = await reconstruct(await buildDiagram(input, { ...ONE_THREAD, ...options }));
    panels.push(panel(title, "error", { input, errors: compare(input, union).atVertices }));
  }
  return panels;
}

async function unionPanels(input: Mesh, diagram: Diagram): Promise<Panel[]> {
  const apart = diagram.primitives.map((primitive): Primitive => {
    const { min, max } = bounds(primitive.positions), centre = lerp(min, max, 0.5);
    return { ...primitive, ...mapped(primitive, (p) => addScaled(p, centre, 2.2)) };
  });
  return [
    panel("the primitives, drawn apart", "primitives", { primitives: apart }),
    panel("in place", "primitives", { input, primitives: diagram.primitives }),
    panel("their union", "reconstruction", { input, reconstruction: await reconstruct(diagram) }),
  ];
}

const mesh = await hand(), diagram = await buildDiagram(mesh, ONE_THREAD);
const figures = {
  axis: await axisPanels(mesh, diagram),
  skeleton: await skeletonPanels(mesh, diagram),
  fit: await fitPanels(mesh, diagram),
  refinement: await refinementPanels(mesh, diagram),
  gaps: await gapPanels(),
  union: await unionPanels(mesh, diagram),
};
const pathOf = (name: string): string => fileURLToPath(new URL(`../../docs/method/${name}.png`, import.meta.url));
const pngOf = (panels: Panel[]): Uint8Array => indexedPng(renderSheet(panels, { size: 320 }));
await writeFiles(new Map(Object.entries(figures).map(([name, panels]) => [pathOf(name), pngOf(panels)])));
