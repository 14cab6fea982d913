import type { Diagram } from "../diagram/diagram.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { encodeMesh, encodeObjects } from "../io/write_mesh.ts";
import { encodeSkeleton } from "../io/write_skeleton.ts";
import type { Scene } from "../view/scene.ts";
import { withThickness } from "../view/thickness_layer.ts";
import { viewerPage } from "../view/viewer_page.ts";

export const DIAGRAM_FILES = [
  "diagram.msd",
  "skeleton.obj",
  "primitives.obj",
  "reconstruction.obj",
  "view.html",
] as const;

/** The contents of the files that every command writes of a diagram. */
export async function diagramFiles(
  diagram: Diagram,
  reconstruction: Mesh,
  scene: Scene,
): Promise<Record<typeof DIAGRAM_FILES[number], Uint8Array | string>> {
  return {
    "diagram.msd": encodeDiagram(diagram),
    "skeleton.obj": encodeSkeleton(diagram.skeleton, "obj").text,
    "primitives.obj": encodeObjects(diagram.primitives.map((mesh) => ({ name: elementName(mesh.element), mesh }))),
    "reconstruction.obj": await encodeMesh(reconstruction, "obj"),
    "view.html": await viewerPage(await withThickness(scene)),
  };
}
