import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";

/** What a picture or viewer shows. All geometry is in the same coordinates. */
export interface Scene {
  title: string;
  input?: Mesh;
  medialAxis?: MedialMesh;
  skeleton?: MedialMesh;
  primitives?: readonly (Mesh & { element: Simplex })[];
  reconstruction?: Mesh;
  /** For each input vertex, in percent of the longest bounding-box side. */
  errors?: Float64Array;
  /** A small table: counts, errors. */
  facts?: Record<string, string>;
}

export type Layer = "input" | "medialAxis" | "skeleton" | "primitives" | "reconstruction" | "error";
