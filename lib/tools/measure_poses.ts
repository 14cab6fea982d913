/**
 * The figures of docs/posing.md: builds on the first mesh, and fits its skeleton to each of the others, which have the
 * same vertices. With `--align` the fit is not told which vertex is which, but is still scored by that.
 *
 *     deno run -A lib/tools/measure_poses.ts [--align] cat-00.obj cat-01.obj cat-05.obj
 */
import { basename } from "node:path";
import { fitPose, meanDistance } from "../applications/posing/fit_pose.ts";
import { poseDiagram } from "../applications/posing/pose_diagram.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { topologyOf } from "../diagram/topology.ts";
import { bounds } from "../geometry/mesh.ts";
import { loadMesh, loadPose } from "../io/files.ts";
import { buildDiagram } from "../pipeline/build.ts";

const [first, ...others] = Deno.args.filter((word) => word !== "--align"), aligns = Deno.args.includes("--align");
const threads = 1, mesh = await loadMesh(first), { size } = bounds(mesh.positions);
const diagram = await buildDiagram(mesh, { threads }), rows = [];
for (const path of others) {
  const truth = await loadPose(path, mesh), fit = await fitPose(mesh, diagram.skeleton, truth);
  const union = await reconstruct(await poseDiagram(diagram, fit.positions, { threads }));
  const target = aligns ? await loadMesh(path, { repair: true }) : undefined;
  const blind = target && await fitPose(mesh, diagram.skeleton, target, { align: true, threads });
  rows.push({
    pose: basename(path),
    joints: diagram.skeleton.radii.length,
    rigid: +fit.rigidError.toFixed(2),
    posed: +fit.error.toFixed(2),
    ...blind && { aligned: +(100 * meanDistance(blind.posed.positions, truth.positions) / size).toFixed(2) },
    ...topologyOf(union),
  });
}
console.table(rows);
