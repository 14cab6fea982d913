import { serveAside } from "../base/pool.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { viewerScripts } from "../view/viewer_scripts.ts";
import type { ViewerParts } from "./viewer_parts.ts";

serveAside(async (input?: Mesh): Promise<ViewerParts> => {
  const scene = input && await (await import("../view/thickness_layer.ts")).withThickness({ title: "", input });
  return { thickness: scene?.thickness, scripts: await viewerScripts() };
});
