/** A diagram's size and errors, as a row. */
import { trial } from "msd/lab";
import type { Diagram } from "../../lib/diagram/diagram.ts";
import { compare, type Counts, countsOf, type Errors } from "../../lib/diagram/metrics.ts";
import { encodeDiagram } from "../../lib/diagram/msd_file.ts";
import { reconstruct } from "../../lib/diagram/reconstruct.ts";
import { topologyOf } from "../../lib/diagram/topology.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";

export interface Score extends Counts, Errors {
  /** The larger of the two errors by area. */
  areaEps: number;
  bytes: number;
  /** By how many shells and handles the reconstruction differs from the shape. */
  topologyGap: number;
}

function topologyGap(shape: Mesh, reconstruction: Mesh): number {
  const input = topologyOf(shape), result = topologyOf(reconstruction);
  return Math.abs(input.components - result.components) + Math.abs(input.genus - result.genus);
}

const scored = trial(import.meta.url, "score", async (mesh: Mesh, diagram: Diagram) => {
  const union = await reconstruct(diagram), { errors, atVertices } = compare(mesh, union);
  const score: Score = {
    ...countsOf(diagram),
    ...errors,
    areaEps: Math.max(errors.areaEps1, errors.areaEps2),
    bytes: encodeDiagram(diagram).length,
    topologyGap: topologyGap(mesh, union),
  };
  return { score, atVertices };
});

export async function scoreOf(mesh: Mesh, { skeleton, primitives }: Diagram): Promise<Score> {
  return (await scored(mesh, { skeleton, primitives })).score;
}

/** The error at each vertex of the shape, for an error map. */
export async function errorsOf(mesh: Mesh, { skeleton, primitives }: Diagram): Promise<Float64Array> {
  return (await scored(mesh, { skeleton, primitives })).atVertices;
}
