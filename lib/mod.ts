/**
 * The Medial Skeletal Diagram: a sparse skeleton of a closed mesh, whose primitives' union rebuilds the shape.
 *
 * ```ts ignore
 * const mesh = await loadMesh("hand.obj");
 * const diagram = await buildDiagram(mesh);
 * measure(mesh, await reconstruct(diagram));
 * ```
 *
 * What the manual shows of it keeps working in later releases. Other files under `lib/` are internal.
 * @module
 */
import * as compression from "./diagram/compress.ts";
import type { Diagram } from "./diagram/diagram.ts";
import * as pipeline from "./pipeline/build.ts";
import * as sites from "./pipeline/sites.ts";
import * as stages from "./pipeline/stages.ts";
import * as union from "./diagram/reconstruct.ts";
import * as posing from "./applications/posing/pose_diagram.ts";
import * as rigging from "./diagram/pose/rig.ts";
import * as distances from "./diagram/queries/signed_distance.ts";
import * as thickness from "./diagram/queries/thickness.ts";
import * as maps from "./diagram/queries/thickness_map.ts";
import * as metrics from "./diagram/metrics.ts";
import * as storage from "./diagram/storage.ts";
import * as example from "./io/example.ts";
import * as files from "./io/files.ts";
import * as solidify from "./repair/solidify.ts";
import { withProgressBar } from "./view/notebook/progress_bar.ts";
import { longCall, publicCall } from "./view/notebook/public_call.ts";

export { FileError, InputError, OptionError, ShapeError } from "./base/errors.ts";
export type { MedialMesh } from "./geometry/medial_mesh.ts";
export type { Mesh } from "./geometry/mesh.ts";

export type { LoadedMesh } from "./io/read_mesh.ts";

export type { BuiltDiagram } from "./pipeline/build.ts";
export type { Diagram, Primitive } from "./diagram/diagram.ts";
export { type Counts, countsOf, type Errors } from "./diagram/metrics.ts";
export type { BuildOptions } from "./pipeline/options.ts";
export { siteEnergy, type VoronoiCells } from "./pipeline/sites.ts";
export { implicitFunction } from "./diagram/implicit_function.ts";
export { nearestElements } from "./diagram/queries/nearest_elements.ts";
export { vertexElements } from "./diagram/vertex_elements.ts";

/** The Stanford bunny, which needs no download. */
export const exampleMesh: typeof example.exampleMesh = publicCall(example.exampleMesh);
/** Reads a `.ma` file. */
export const loadMedialAxis: typeof files.loadMedialAxis = publicCall(files.loadMedialAxis);
/** Reads another pose of a loaded mesh, from a file with the same vertices in the same order. */
export const loadPose: typeof files.loadPose = publicCall(files.loadPose);
/** Reads a `.msd` file, giving back every number exactly as it was saved. */
export const loadDiagram: typeof storage.loadDiagram = publicCall(storage.loadDiagram);
/** Writes `.obj`, `.ply`, `.stl` or `.glb`, by the extension. */
export const saveMesh: typeof files.saveMesh = publicCall(files.saveMesh);
/** Writes a skeleton in the format of the extension. Returns warnings about what the format dropped. */
export const saveSkeleton: typeof files.saveSkeleton = publicCall(files.saveSkeleton);
/** Writes a `.msd` file. An earlier file of that name stays whole until the new one is. */
export const saveDiagram: typeof storage.saveDiagram = publicCall(storage.saveDiagram);
/** The distances between a mesh and its reconstruction, in percent of the mesh's longest side. */
export const measure: typeof metrics.measure = publicCall(metrics.measure);
/** The restricted Voronoi cell of each site on a medial axis (paper 5.1). */
export const voronoiCells: typeof sites.voronoiCells = publicCall(sites.voronoiCells);
/** The skeleton that is dual to those cells, thinned and revised (paper 5.1). */
export const skeletonFromSites: typeof sites.skeletonFromSites = publicCall(sites.skeletonFromSites);

// The long calls. In a notebook each shows a progress bar, unless it is given `onProgress`.

/** Reads a mesh, a point cloud or a volume as a closed solid, repairing what can be repaired. */
export const loadMesh: typeof files.loadMesh = longCall(files.loadMesh, 1);
/** Checks a mesh and repairs it into a solid, leaving the argument as it is. A clean mesh comes through unchanged. */
export const toSolid: typeof solidify.toSolid = longCall(solidify.toSolid, 2);
/** Builds the medial skeletal diagram of a closed mesh. The same mesh and options always give the same diagram. */
export const buildDiagram: typeof pipeline.buildDiagram = longCall(pipeline.buildDiagram, 1);
/** The skeleton that a build with these options starts from, with nothing fitted to it. */
export const findSkeleton: typeof stages.findSkeleton = longCall(stages.findSkeleton, 1);
/** The simplified medial axis of a closed mesh: inside it, and with its topology. */
export const medialAxis: typeof stages.medialAxis = longCall(stages.medialAxis, 1);
/** The paper's search (5.3) alone: Nelder–Mead on `siteEnergy`. Give the skeleton to `fitPrimitives` for a diagram. */
export const searchSites: typeof sites.searchSites = longCall(sites.searchSites, 2);
/** Fits a primitive to each element of any skeleton inside the mesh (paper 5.2 and 5.4). */
export const fitPrimitives: typeof stages.fitPrimitives = longCall(stages.fitPrimitives, 2);
/** The boundary of the union of a diagram's primitives. */
export const reconstruct: typeof union.reconstruct = longCall(union.reconstruct, 1);
/** The diagram with its skeleton's vertices at new `positions`, x, y and z for each, and its primitives following. */
export const poseDiagram: typeof posing.poseDiagram = longCall(posing.poseDiagram, 2);
/** Writes a `.glb` file of the mesh, skinned to a joint for each edge and face of a skeleton inside it. */
export const saveRig: typeof rigging.saveRig = longCall(rigging.saveRig, 3);
/** A function from points, x, y and z for each, to their distances from the diagram's surface, negative inside. */
export const signedDistance: typeof distances.signedDistance = longCall(distances.signedDistance, 1);
/** For each vertex of a closed mesh, the diameter of the ball that is wedged between the walls under it. */
export const localThickness: typeof thickness.localThickness = longCall(thickness.localThickness, 1);
/** The thickness all over a closed mesh, which gains vertices on its long edges and where a wall is thinnest. */
export const thicknessMap: typeof maps.thicknessMap = longCall(maps.thicknessMap, 1);

const compressToBytes = withProgressBar(
  (diagram: Diagram, options: compression.BytesOptions) => compression.compressDiagram(diagram, options),
  1,
);
/** A smaller diagram. With `bytes` it is a long call, and gives a promise. */
export const compressDiagram = publicCall((diagram: Diagram, options: compression.BytesOptions): unknown =>
  options?.bytes === undefined ? compression.compressDiagram(diagram, options) : compressToBytes(diagram, options)
) as typeof compression.compressDiagram;
