/** Mesh decomposition by a skeleton's branches. */
import { ShapeError } from "../../base/errors.ts";
import { checkpointFor, type Control } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { checked, CONTROL, FLAG, number, optionsOf } from "../../base/schema.ts";
import { keyOf } from "../../geometry/complex.ts";
import { medialInto, meshInto, meshOutOf, unitFrame } from "../../geometry/frame.ts";
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import { type Mesh, shells } from "../../geometry/mesh.ts";
import { closestSurfaces } from "../../geometry/queries/closest_surfaces.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { sampleSurface } from "../../geometry/sampling.ts";
import { asMedialMesh, asMesh } from "../../geometry/schemas.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";
import { bodiesOf } from "./bodies.ts";
import { carve, type Region } from "./carve.ts";
import { mergeBranches, type MergeOptions } from "./merge_branches.ts";
import { branchesAtVertices, splitSkeleton } from "./split_skeleton.ts";
import { ballsAlong, byPrecedence, nearestBall, remeasured } from "./territory.ts";

interface DecomposeOptions extends Partial<MergeOptions>, Control {}

export interface Decomposition {
  /** Closed meshes that fill the shape without overlap, those with most of its surface first. */
  parts: Mesh[];
  /** For each triangle of the mesh, the part that holds its centre. */
  faceLabels: Uint32Array;
  /** For each element of the skeleton, in the order of a diagram's primitives, its part. */
  elementLabels: Uint32Array;
  /** How many pieces the paper's rule splits the skeleton into, before any are merged. */
  branches: number;
  warnings: string[];
}

/** The parts before they are cut. */
interface Plan extends Pick<Decomposition, "elementLabels" | "branches"> {
  regions: Region[];
}

const SAMPLES = 20_000;
/** A simplified medial axis may stray out of the shape here and there; the skeleton of another shape does so more. */
const MOST_OUTSIDE = 0.1;

const OPTIONS = optionsOf({ joinSheets: FLAG, joinLinks: FLAG, minShare: number(0, 1), ...CONTROL });

export function mergeOptionsOf(options: DecomposeOptions): MergeOptions {
  const { joinSheets = true, joinLinks = true, minShare = 0.01 } = checked(OPTIONS, options);
  return { joinSheets, joinLinks, minShare };
}

function outsideWarnings({ bvh }: Solid, { positions, radii }: MedialMesh): string[] {
  const outside = radii.filter((_, v) => windingNumber(bvh, pointAt(positions, v)) <= 0).length;
  const fault = `${outside} of the skeleton's ${radii.length} vertices lie outside the mesh`;
  if (outside > MOST_OUTSIDE * radii.length) throw new ShapeError(`${fault}; is it this shape's skeleton?`);
  return outside > 0 ? [fault] : [];
}

export function planParts(solid: Solid, given: MedialMesh, options: MergeOptions): Plan {
  const skeleton = remeasured(solid, given), split = splitSkeleton(skeleton);
  const bodies = options.joinLinks ? bodiesOf(solid, skeleton, split) : undefined;
  const branches = byPrecedence(skeleton, bodies?.branches ?? split);
  const clusters = ballsAlong(solid, skeleton, branches), atVertex = branchesAtVertices(skeleton, branches);
  const { positions } = sampleSurface(solid.mesh, SAMPLES, seededRandom(1));
  const samples = Array.from({ length: SAMPLES }, (_, i) => pointAt(positions, i));
  const samplesOf = Map.groupBy(samples, (p) => nearestBall(clusters, p).branch);
  const shares = branches.map((_, b) => (samplesOf.get(b)?.length ?? 0) / SAMPLES);
  const joints = atVertex.filter((joint, v) => joint.length > 1 && !bodies?.pinches.has(v));
  const partOf = mergeBranches(branches, joints, shares, options);
  const branchOf = new Map(branches.flatMap((branch, b) => branch.map((s) => [keyOf(s), b])));
  return {
    branches: split.length,
    elementLabels: Uint32Array.from(elementsOf(skeleton), (s) => partOf[branchOf.get(keyOf(s)) ?? atVertex[s[0]][0]]),
    regions: Array.from(new Set(partOf), (_, part) => ({
      clusters: clusters.filter(({ branch }) => partOf[branch] === part),
      samples: partOf.flatMap((p, b) => p === part ? samplesOf.get(b) ?? [] : []),
    })),
  };
}

function pieceWarnings(parts: readonly Mesh[]): string[] {
  const broken = parts.flatMap((part, i) => shells(part).filter(({ volume }) => volume > 0).length > 1 ? [i] : []);
  return broken.length > 0 ? [`these parts are in more than one piece: ${broken.join(", ")}`] : [];
}

/**
 * Splits a skeleton at its changes of dimension and non-manifold points, and the shape with it. The skeleton may be a
 * diagram's or any other medial mesh of the shape; its radii are not used.
 */
export async function decompose(
  mesh: Mesh,
  skeleton: MedialMesh,
  options: DecomposeOptions = {},
): Promise<Decomposition> {
  const merging = mergeOptionsOf(options), checkpoint = checkpointFor("decompose", options);
  mesh = asMesh(mesh);
  skeleton = asMedialMesh(skeleton);
  const frame = unitFrame(mesh), solid = solidOf(meshInto(frame, mesh)), inner = medialInto(frame, skeleton);
  const warnings = outsideWarnings(solid, inner);
  await checkpoint(0);
  const { regions, elementLabels, branches } = planParts(solid, inner, merging);
  const carved = await carve(solid.mesh, regions, checkpoint);
  const parts = carved.filter(({ triangles }) => triangles.length > 0);
  // A part that came out empty hands its elements to the part whose balls are nearest.
  const left = carved.flatMap((part, k) => regions[k].clusters.map((c) => ({ ...c, branch: parts.indexOf(part) })))
    .filter(({ branch }) => branch >= 0);
  const labels = elementsOf(inner).map(([v], i) => {
    const part = parts.indexOf(carved[elementLabels[i]]);
    return part >= 0 ? part : nearestBall(left, pointAt(inner.positions, v)).branch;
  });
  if (parts.length < carved.length) {
    warnings.push(`${carved.length - parts.length} of ${carved.length} parts were too small to cut out`);
  }
  const faceLabels = closestSurfaces(solid.mesh, parts);
  await checkpoint(1);
  return {
    parts: parts.map((part) => meshOutOf(frame, part)),
    faceLabels,
    elementLabels: Uint32Array.from(labels),
    branches,
    warnings: [...warnings, ...pieceWarnings(parts)],
  };
}
