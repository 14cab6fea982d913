import type { Diagram } from "../diagram/diagram.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { encodeMesh, encodeObjects, type InSpace } from "../io/write_mesh.ts";
import { encodeSkeleton } from "../io/write_skeleton.ts";
import type { Scene } from "../view/scene.ts";
import { withThickness } from "../view/thickness_layer.ts";
import { viewerFile } from "../view/viewer_page.ts";
import type { DIAGRAM_FILES } from "./results_folder.ts";
import type { ViewerParts } from "./viewer_parts.ts";

/** Parts of the files that another thread is making. */
interface Underway {
  msd?: Promise<Uint8Array>;
  viewer?: Promise<ViewerParts>;
}

async function pageOf(scene: Scene, { viewer }: Underway): Promise<Uint8Array> {
  if (!viewer) return await viewerFile(await withThickness(scene));
  const { thickness, scripts } = await viewer;
  return await viewerFile({ ...scene, thickness }, scripts);
}

type DiagramFiles = Record<typeof DIAGRAM_FILES[number], Uint8Array | string>;

/** The contents of the files that every command writes of a diagram. */
export async function diagramFiles(
  diagram: InSpace<Diagram>,
  reconstruction: Mesh,
  scene: Scene,
  underway: Underway = {},
): Promise<DiagramFiles> {
  return { ...await geometryFiles(diagram, reconstruction, underway), "view.html": await pageOf(scene, underway) };
}

/** All of them but the viewer. */
export async function geometryFiles(
  diagram: InSpace<Diagram>,
  reconstruction: Mesh,
  underway: Underway,
): Promise<Omit<DiagramFiles, "view.html">> {
  const { space } = diagram;
  return {
    "skeleton.obj": encodeSkeleton({ ...diagram.skeleton, space }, "obj").text,
    "primitives.obj": encodeObjects(
      diagram.primitives.map((mesh) => ({ name: elementName(mesh.element), mesh })),
      space,
    ),
    "reconstruction.obj": await encodeMesh({ ...reconstruction, space }, "obj"),
    "diagram.msd": await underway.msd ?? encodeDiagram(diagram),
  };
}
