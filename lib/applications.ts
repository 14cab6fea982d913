/**
 * The paper's applications (6.2): shape optimization, generation, decomposition and alignment; fitting a pose; and
 * centrelines.
 *
 * Everything exported here keeps working in later releases. In a notebook each long call shows a progress bar.
 * @module
 */
import * as alignment from "./applications/alignment/mod.ts";
import * as centrelines from "./applications/centrelines/centrelines.ts";
import * as decomposition from "./applications/decomposition/mod.ts";
import * as generation from "./applications/generation/mod.ts";
import * as optimization from "./applications/optimization/mod.ts";
import * as posing from "./applications/posing/fit_pose.ts";
import { longCall, publicCall } from "./view/notebook/public_call.ts";

// Those below take the place of their namesakes.
export * from "./applications/alignment/mod.ts";
export * from "./applications/decomposition/mod.ts";
export * from "./applications/generation/mod.ts";
export * from "./applications/optimization/mod.ts";
export type {
  CentrelineBranch,
  CentrelineOptions,
  CentrelinePoint,
  Centrelines,
} from "./applications/centrelines/centrelines.ts";
export type { FitPoseOptions, FittedPose } from "./applications/posing/fit_pose.ts";

/** The stiffest shape of a given volume on a fixed skeleton graph. */
export const optimizeShape: typeof optimization.optimizeShape = longCall(optimization.optimizeShape, 1);
/** The selected elements of a diagram, as a diagram that knows where it was cut. */
export const cutPiece: typeof generation.cutPiece = publicCall(generation.cutPiece);
/** Places pieces of diagrams, joins their skeletons with new edges, and unites them. */
export const assemble: typeof generation.assemble = longCall(generation.assemble, 1);
/** Splits a shape where its skeleton branches or changes dimension. */
export const decompose: typeof decomposition.decompose = longCall(decomposition.decompose, 2);
/** Deforms one shape onto another, skeleton first. */
export const alignShapes: typeof alignment.alignShapes = longCall(alignment.alignShapes, 2);
/** The pose of a mesh's skeleton that takes the mesh closest to a target: the same shape in another pose. */
export const fitPose: typeof posing.fitPose = longCall(posing.fitPose, 3);
/** Dense, smooth curves through the middle of a vessel or a cell, with their radii and a table of branches. */
export const findCentrelines: typeof centrelines.findCentrelines = longCall(centrelines.findCentrelines, 1);
