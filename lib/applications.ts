/**
 * The paper's applications (6.2): shape optimization, generation, decomposition and alignment; fitting a pose; and
 * centrelines.
 *
 * Everything exported here keeps working in later releases. In a notebook each long call shows a progress bar.
 * @module
 */
import * as alignment from "./applications/alignment/align.ts";
import * as centrelines from "./applications/centrelines/centrelines.ts";
import * as decomposition from "./applications/decomposition/decompose.ts";
import * as assembling from "./applications/generation/assemble.ts";
import * as cutting from "./applications/generation/cut.ts";
import * as optimization from "./applications/optimization/optimize.ts";
import * as posing from "./applications/posing/fit_pose.ts";
import { longCall, publicCall } from "./view/notebook/public_call.ts";

export { measureAlignment } from "./applications/alignment/quality.ts";
export { labelElements } from "./applications/generation/label_elements.ts";
export type { Piece } from "./applications/generation/cut.ts";
export type { ShapeProblem } from "./applications/optimization/problem.ts";

/** The stiffest shape of a given volume on a fixed skeleton graph. */
export const optimizeShape: typeof optimization.optimizeShape = longCall(optimization.optimizeShape, 1);
/** The selected elements of a diagram, as a diagram that knows where it was cut. */
export const cutPiece: typeof cutting.cutPiece = publicCall(cutting.cutPiece);
/** Places pieces of diagrams, joins their skeletons with new edges, and unites them. */
export const assemble: typeof assembling.assemble = longCall(assembling.assemble, 1);
/** Splits a shape where its skeleton branches or changes dimension. */
export const decompose: typeof decomposition.decompose = longCall(decomposition.decompose, 2);
/** Deforms one shape onto another, skeleton first. */
export const alignShapes: typeof alignment.alignShapes = longCall(alignment.alignShapes, 2);
/** The pose of a mesh's skeleton that takes the mesh closest to a target: the same shape in another pose. */
export const fitPose: typeof posing.fitPose = longCall(posing.fitPose, 3);
/** Dense, smooth curves through the middle of a vessel or a cell, with their radii and a table of branches. */
export const findCentrelines: typeof centrelines.findCentrelines = longCall(centrelines.findCentrelines, 1);
