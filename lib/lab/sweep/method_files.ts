import { encodeMesh, encodeObjects } from "../../io/write_mesh.ts";
import { encodeSkeleton } from "../../io/write_skeleton.ts";
import type { ResultFiles } from "../../output/results_folder.ts";
import type { Build } from "./score.ts";

export const named = <Part>(parts: Part[]): (Part & { name: string })[] =>
  parts.map((part, i) => ({ ...part, name: `part${i}` }));

/** The files of what a method made. */
export async function methodFiles({ mesh, skeleton, reconstruction, parts }: Partial<Build>): Promise<ResultFiles> {
  const space = mesh?.space;
  return {
    "skeleton.obj": skeleton && encodeSkeleton({ ...skeleton, space }, "obj").text,
    "skeleton.ma": skeleton && encodeSkeleton(skeleton, "ma").text,
    "reconstruction.obj": reconstruction && await encodeMesh({ ...reconstruction, space }, "obj"),
    "parts.obj": parts && encodeObjects(named(parts).map((mesh) => ({ name: mesh.name, mesh })), space),
  };
}
