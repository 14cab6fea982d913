import type { ThicknessMap } from "../diagram/queries/thickness_map.ts";

/** What the viewer needs that does not depend on the diagram, and so is made during the search. */
export interface ViewerParts {
  /** Of the mesh that the worker was given, if any. */
  thickness?: ThicknessMap;
  scripts: string;
}

export const VIEWER_WORKER = new URL("./viewer_worker.ts", import.meta.url);
