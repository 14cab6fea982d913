/** What `alignShapes` takes, and its checks. */
import { checkNames, inRange, seedOf, THREAD_NAMES, type ThreadOptions, threadsOf } from "../../base/call_options.ts";
import { OptionError, ShapeError } from "../../base/errors.ts";
import { checkMedialMesh } from "../../diagram/diagram.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { solidOf } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";

export interface AlignOptions extends ThreadOptions {
  /** The source's skeleton and the target's, or `false` to leave the skeleton step out. Default: both are built. */
  skeletons?: readonly [source: MedialMesh, target: MedialMesh] | false;
  /** Vertices of the source, each with the target's vertex that it must reach. Default: none. */
  landmarks?: readonly (readonly [source: number, target: number])[];
  /** The seed of the skeletons, if they are built. Default 1. */
  seed?: number;
}

function checkShape(name: string, mesh: Mesh, skeleton?: MedialMesh): void {
  const { bvh } = solidOf(mesh);
  if (3 * new Set(mesh.triangles).size < mesh.positions.length) {
    throw new ShapeError(`the ${name} has vertices in no triangle; pass it through toSolid`);
  }
  if (!skeleton) return;
  checkMedialMesh(skeleton, `the ${name}'s skeleton`);
  const outside = skeleton.radii.findIndex((_, v) => windingNumber(bvh, pointAt(skeleton.positions, v)) === 0);
  if (outside >= 0) throw new ShapeError(`vertex ${outside} of the ${name}'s skeleton is outside the ${name}`);
}

function checkLandmarks(source: Mesh, target: Mesh, landmarks: AlignOptions["landmarks"] = []): void {
  if (!Array.isArray(landmarks) || !landmarks.every((pair) => pair?.length === 2)) {
    throw new OptionError("landmarks must be a list of [source vertex, target vertex]");
  }
  const goals = new Map<number, number>();
  for (const [from, to] of landmarks) {
    inRange("a landmark's source vertex", from, 0, source.positions.length / 3 - 1, "whole number");
    inRange("a landmark's target vertex", to, 0, target.positions.length / 3 - 1, "whole number");
    if ((goals.get(from) ?? to) !== to) {
      throw new OptionError("two landmarks send one source vertex to different places");
    }
    goals.set(from, to);
  }
}

export function checkAlignment(source: Mesh, target: Mesh, options: AlignOptions): void {
  checkNames(options, ["skeletons", "landmarks", "seed", ...THREAD_NAMES]);
  seedOf(options);
  threadsOf(options);
  const { skeletons = false } = options;
  if (skeletons !== false && !(skeletons?.length === 2 && skeletons.every((skeleton) => skeleton?.radii))) {
    throw new OptionError("skeletons must be [the source's skeleton, the target's], or false to align without them");
  }
  const [first, second] = skeletons || [];
  checkShape("source", source, first);
  checkShape("target", target, second);
  checkLandmarks(source, target, options.landmarks);
}
