/**
 * The Medial Skeletal Diagram: a sparse skeleton of a closed mesh, whose primitives' union rebuilds the shape.
 *
 * ```ts ignore
 * const mesh = await loadMesh("hand.obj");
 * const diagram = await buildDiagram(mesh);
 * measure(mesh, await reconstruct(diagram));
 * ```
 *
 * Everything exported here keeps working in later releases. Other files under `lib/` are internal.
 * @module
 */
export { FileError, InputError, OptionError, ShapeError } from "./geometry/errors.ts";
export type { MedialMesh } from "./geometry/medial_mesh.ts";
export type { Mesh } from "./geometry/mesh.ts";
export type { Progress } from "./geometry/progress.ts";

export { exampleMesh } from "./io/example.ts";
export { loadMedialAxis, loadMesh, saveMesh, saveSkeleton } from "./io/files.ts";
export type { LoadedMesh } from "./io/read_mesh.ts";
export { toSolid } from "./io/solidify.ts";

export { buildDiagram, type BuiltDiagram } from "./diagram/build.ts";
export type { Diagram, Primitive } from "./diagram/diagram.ts";
export { type Counts, countsOf, type Errors, measure } from "./diagram/metrics.ts";
export type { BuildOptions } from "./diagram/options.ts";
export { fitPrimitives, implicitFunction, medialAxis, reconstruct, skeletonFromSites } from "./diagram/stages.ts";
export { loadDiagram, saveDiagram } from "./diagram/storage.ts";
export { vertexElements } from "./diagram/vertex_elements.ts";
