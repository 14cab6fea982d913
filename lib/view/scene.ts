import type { ThicknessMap } from "../diagram/queries/thickness_map.ts";
import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Vec3 } from "../geometry/vector.ts";
import type { VoronoiCells } from "../pipeline/sites.ts";
import type { Rgb } from "./palette.ts";

/** What a picture or viewer shows. All geometry is in the same coordinates. */
export interface Scene {
  title: string;
  input?: Mesh;
  medialAxis?: MedialMesh;
  cells?: VoronoiCells;
  skeleton?: MedialMesh;
  primitives?: readonly (Mesh & { element: Simplex })[];
  reconstruction?: Mesh;
  /** Meshes drawn in a colour each, which can be picked by name. */
  parts?: readonly (Mesh & { name: string; colour?: Rgb })[];
  /** For each input vertex, in percent of the longest bounding-box side. */
  errors?: Float64Array;
  /** Of the input, or without one of the reconstruction, in its own units. */
  thickness?: ThicknessMap;
  /** Draws the input see-through round any layer, as it always is round a skeleton. */
  ghost?: boolean;
  /** A small table: counts, errors. */
  facts?: Record<string, string>;
  /** The direction towards the viewer, and which way is up. By default the shape is seen across its thinnest axis. */
  view?: { front: Vec3; up: Vec3 };
  /** Points that the frame must hold too. Scenes that share these, and a `view`, are drawn at one scale. */
  extent?: Float64Array;
}

/** The layers in the viewer's order, with their labels there. */
export const LAYER_LABELS = {
  input: "Input",
  medialAxis: "Medial axis",
  cells: "Voronoi cells",
  skeleton: "Skeleton",
  envelope: "Envelope",
  primitives: "Primitives",
  parts: "Parts",
  reconstruction: "Reconstruction",
  error: "Error map",
  thickness: "Thickness",
};

export type Layer = keyof typeof LAYER_LABELS;
