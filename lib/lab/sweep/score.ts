/** One method on one shape. Every method is timed and scored by this same code. */
import { ShapeError } from "../../base/errors.ts";
import { checkpointFor } from "../../base/progress.ts";
import { budgetWarnings } from "../../baselines/budget.ts";
import type { BuiltInMethod, MethodResult } from "../../baselines/method.ts";
import { measure } from "../../diagram/metrics.ts";
import { encodeDiagram } from "../../diagram/msd_file.ts";
import { skeletonErrors } from "../../diagram/skeleton_errors.ts";
import { skeletonWarnings, topologyOf } from "../../diagram/topology.ts";
import { elementsOf, type MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { encloses } from "../../geometry/queries/bvh_queries.ts";
import { asMedialMesh } from "../../geometry/schemas.ts";
import { solidOf, staysInside } from "../../geometry/solid.ts";
import { pointAt } from "../../geometry/vector.ts";
import { loadMesh } from "../../io/files.ts";
import type { InputOptions, LoadedMesh } from "../../io/read_mesh.ts";
import type { InSpace } from "../../io/write_mesh.ts";
import type { InputFacts } from "../../output/build_input.ts";
import { fileErrors } from "../../output/file_errors.ts";
import type { BuiltDiagram } from "../../pipeline/build.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { cpuClock } from "../running/cpu_clock.ts";

export interface Problem {
  /** A path, or the mesh itself. */
  shape: string | Mesh;
  loading: InputOptions;
  options: BuildOptions;
  skeletonOnly: boolean;
}

/** What one run made. A baseline has no `diagram`, and a skeleton alone no `reconstruction` either. */
export interface Build {
  mesh: InSpace<Mesh>;
  skeleton: MedialMesh;
  diagram: BuiltDiagram;
  reconstruction: Mesh;
  /** The hulls of a convex decomposition. */
  parts?: Mesh[];
}

type Figures = Record<string, number | boolean | undefined>;

export interface Scored {
  /** The columns of a sweep. */
  figures: Figures;
  /** The other keys of `metrics.json`. */
  details: { input: InputFacts; seconds?: Record<string, number>; options?: object; addedVertices?: number };
  warnings: string[];
  build: Partial<Build>;
}

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function skeletonFigures(mesh: Mesh, skeleton: MedialMesh): Figures {
  const solid = solidOf(mesh);
  const isInside = (element: readonly number[]): boolean => {
    const corners = element.map((v) => pointAt(skeleton.positions, v));
    return corners.length === 1 ? encloses(solid.bvh, ...corners[0]) : staysInside(solid, corners);
  };
  return {
    ...skeletonErrors(mesh, skeleton, solid.bvh),
    keepsTopology: skeletonWarnings(solid, skeleton).length === 0,
    staysInside: elementsOf(skeleton).every(isInside),
  };
}

function checkResult(result: MethodResult | undefined, skeletonOnly: boolean): void {
  if (!result?.counts) throw new Error("the method gave no counts");
  if (skeletonOnly && !result.skeleton) throw new Error("the method gave no skeleton");
  if (result.reconstruction?.triangles.length === 0) throw new ShapeError("the reconstruction is empty");
}

/** One NaN would spoil a whole column of a table. */
function checkFigures(figures: Figures): void {
  for (const [key, value = 0] of Object.entries(figures)) {
    if (!(typeof value === "boolean" || (Number.isFinite(value) && value >= 0))) throw new Error(`${key} is ${value}`);
  }
}

export async function score(
  method: Omit<BuiltInMethod, "name">,
  problem: Problem,
  load: typeof loadMesh = loadMesh,
): Promise<Scored> {
  const { shape, loading, options, skeletonOnly } = problem, opened = performance.now();
  const loaded: Mesh & Partial<LoadedMesh> = typeof shape === "string" ? await load(shape, loading) : shape;
  const { positions, triangles, space, repairs = [] } = loaded, mesh = { positions, triangles, ...space && { space } };
  const read = secondsSince(opened), start = performance.now(), cpuSeconds = cpuClock();
  // A method gets its own copy, so that it cannot change what it is scored against.
  const copy = { positions: positions.slice(), triangles: triangles.slice() };
  const result = await (skeletonOnly && method.findSkeleton?.(copy, options) || method.run(copy, options));
  const times = { time: secondsSince(start), cpuSeconds: cpuSeconds() };

  checkResult(result, skeletonOnly);
  const { diagram, reconstruction, parts, gridError }: Partial<MethodResult> = skeletonOnly ? {} : result;
  const { v, e, f, d, c } = result.counts, skeleton = result.skeleton && asMedialMesh(result.skeleton);
  const errors = reconstruction && measure(mesh, reconstruction);
  const figures = {
    ...{ v, e, f, d, c, gridError, ...times },
    ...errors && { ...errors, areaEps: Math.max(errors.areaEps1, errors.areaEps2) },
    ...skeleton && skeletonFigures(mesh, skeleton),
    ...diagram && { coverage: diagram.report.coverage, bytes: encodeDiagram(diagram).length },
  };
  checkFigures({ ...figures, ...result.seconds });
  // A user's reconstruction need not be closed, and would then have no genus.
  const topology = diagram && topologyOf(reconstruction!);
  return {
    figures: { ...figures, resultComponents: topology?.components, resultGenus: topology?.genus },
    details: {
      ...errors && await fileErrors(loaded as LoadedMesh, reconstruction, errors, checkpointFor("measure", options)),
      ...diagram && { addedVertices: diagram.report.addedVertices, options: diagram.report.options },
      input: { vertices: positions.length / 3, triangles: triangles.length / 3, ...topologyOf(mesh), repairs },
      seconds: { ...typeof shape === "string" && { read }, ...result.seconds, total: read + times.time },
    },
    warnings: [...new Set([loaded.warnings ?? [], result.warnings ?? [], budgetWarnings(d, options.budget)].flat())],
    build: { mesh, skeleton, diagram, reconstruction, parts },
  };
}
