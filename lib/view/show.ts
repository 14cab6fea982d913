import type { Diagram } from "../diagram/diagram.ts";
import { compare } from "../diagram/metrics.ts";
import { checkNames } from "../diagram/call_options.ts";
import { reconstruct } from "../diagram/stages.ts";
import { OptionError } from "../geometry/errors.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { diagramScene, titleOf } from "./diagram_scene.ts";
import { displayScene } from "./notebook.ts";
import type { Layer, Scene } from "./scene.ts";

export interface ShowOptions {
  /** The shape that it was made from: drawn round a skeleton, and needed for an error map. */
  input?: Mesh;
  /** The layer to start on, and to draw in the still picture. */
  layer?: Layer;
}

/** Complexes with more vertices than this are drawn as a medial axis, not as balls and sticks. */
const LARGEST_SKELETON = 300;

async function sceneOf(subject: Mesh | MedialMesh | Diagram, { input, layer }: ShowOptions): Promise<Scene> {
  if (typeof subject === "object" && subject !== null) {
    if ("primitives" in subject) {
      const reconstruction = await reconstruct(subject);
      return diagramScene(subject, input, { reconstruction, ...input && compare(input, reconstruction) });
    }
    if ("triangles" in subject) return { title: titleOf(subject as { name?: string }, "mesh"), input: subject };
    if ("radii" in subject) {
      const dense = layer ? layer === "medialAxis" : subject.radii.length > LARGEST_SKELETON;
      return dense
        ? { title: "medial axis", input, medialAxis: subject }
        : { title: "skeleton", input, skeleton: subject };
    }
  }
  throw new OptionError("show takes a mesh, a medial axis, a skeleton or a diagram");
}

/** Displays a mesh, medial axis, skeleton or diagram in a notebook: a 3D view, with a still picture behind it. */
export async function show(subject: Mesh | MedialMesh | Diagram, options: ShowOptions = {}): Promise<void> {
  checkNames(options, ["input", "layer"]);
  await displayScene(await sceneOf(subject, options), options.layer);
}
