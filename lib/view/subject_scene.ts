/** The scene of anything that `show` draws in 3D. */
import { compare } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { diagramScene, titleOf } from "./diagram_scene.ts";
import { withProgressBar } from "./notebook/progress_bar.ts";
import type { Layer, Scene } from "./scene.ts";
import { type Geometry, LARGEST_SKELETON } from "./subjects.ts";
import { withThickness } from "./thickness_layer.ts";

/** A diagram always has its thickness; anything else only when that layer is asked for. */
export async function sceneOf(subject: Geometry, input?: Mesh, layer?: Layer): Promise<Scene> {
  const scene = await plainScene(subject, input, layer);
  return layer === "thickness" || "primitives" in subject ? await withProgressBar(withThickness, 1)(scene) : scene;
}

async function plainScene(subject: Geometry, input?: Mesh, layer?: Layer): Promise<Scene> {
  if ("primitives" in subject) {
    const reconstruction = await withProgressBar(reconstruct, 1)(subject);
    return diagramScene(subject, input, { reconstruction, ...input && compare(input, reconstruction) });
  }
  if ("parts" in subject) {
    const parts = subject.parts.map((part, i) => ({ ...part, name: titleOf(part as { name?: string }, `part ${i}`) }));
    return { title: `${parts.length} parts`, input, parts };
  }
  if ("cells" in subject) return { title: "Voronoi cells", input, cells: subject };
  if ("element" in subject) {
    const facts = { directions: `${subject.positions.length / 3}` };
    return { title: `primitive ${elementName(subject.element)}`, input, primitives: [subject], ghost: true, facts };
  }
  if ("triangles" in subject) {
    const title = titleOf(subject as { name?: string }, "mesh");
    if (!input) return { title, input: subject };
    // Beside the shape that it was made from, a mesh is a reconstruction.
    return { title, input, reconstruction: subject, errors: compare(input, subject).atVertices };
  }
  const dense = layer ? layer === "medialAxis" : subject.radii.length > LARGEST_SKELETON;
  return dense ? { title: "medial axis", input, medialAxis: subject } : { title: "skeleton", input, skeleton: subject };
}
