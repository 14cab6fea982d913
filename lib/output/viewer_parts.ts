import type { ThicknessMap } from "../diagram/queries/thickness_map.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { withThickness } from "../view/thickness_layer.ts";
import { viewerScripts } from "../view/viewer_scripts.ts";

/** What the viewer needs that does not depend on the diagram, and so can be made during the search. */
export interface ViewerParts {
  thickness?: ThicknessMap;
  scripts: string;
}

export async function viewerParts(input: Mesh): Promise<ViewerParts> {
  const { thickness } = await withThickness({ title: "", input });
  return { thickness, scripts: await viewerScripts() };
}
