import { bounds, compactMesh, joinMeshes, type Mesh, shells, triangleArea } from "../geometry/mesh.ts";
import type { Checkpoint } from "../geometry/progress.ts";
import { lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import { coincidentVertices } from "../io/weld.ts";
import { unionBoundary } from "../union/boundary.ts";
import { closeSteps } from "./close_steps.ts";
import { LAYER, layered } from "./layering.ts";
import type { Pool } from "./pool.ts";

/** A step is as wide as its height over the angle at which two surfaces part. */
const STEP_WIDTH = 1000 * LAYER;
/** A needle has no area to speak of, and its volume is rounding error. */
const LEAST_AREA = 1e-9;
/** Unions of more triangles than this are shared out among threads. */
const TRIANGLES_PER_TASK = 40_000;

/** Orders meshes by halving their widest spread, so that neighbours are united first and overlaps go early. */
function neighboursTogether(meshes: readonly Mesh[]): Mesh[] {
  const arrange = (items: { mesh: Mesh; centre: Vec3 }[]): Mesh[] => {
    if (items.length === 1) return [items[0].mesh];
    const { min, max, size } = bounds(items.flatMap(({ centre }) => centre));
    const axis = min.findIndex((low, k) => max[k] - low === size), half = items.length >> 1;
    items.sort((a, b) => a.centre[axis] - b.centre[axis]);
    return [...arrange(items.slice(0, half)), ...arrange(items.slice(half))];
  };
  return arrange(meshes.map((mesh) => {
    const { min, max } = bounds(mesh.positions);
    return { mesh, centre: lerp(min, max, 0.5) };
  }));
}

const triangleCount = (meshes: readonly Mesh[]): number =>
  meshes.reduce((sum, mesh) => sum + mesh.triangles.length / 3, 0);

async function uniteInParts(meshes: Mesh[], pool: Pool, checkpoint: Checkpoint): Promise<Mesh> {
  const total = triangleCount(meshes), most = Math.max(TRIANGLES_PER_TASK, total / 4);
  let done = 0;
  const unite = async (list: Mesh[], share: number): Promise<Mesh> => {
    const whole = list.length < 4 || triangleCount(list) <= most, half = list.length >> 1;
    const parts = whole
      ? list
      : await Promise.all([unite(list.slice(0, half), share / 3), unite(list.slice(half), share / 3)]);
    await checkpoint(done);
    const union = await pool.run("unite", parts);
    done += whole ? share : share / 3;
    return union;
  };
  return await unite(meshes, 1);
}

/** Drops shells that enclose nothing: pairs of sheets no further apart than the steps are wide. */
export function withoutFlatShells(mesh: Mesh, size: number): Mesh {
  const pieces = shells(mesh);
  const solid = pieces.filter(({ triangles, volume }) =>
    Math.abs(volume) >
      STEP_WIDTH * size * triangles.reduce((area, t) => area + triangleArea(mesh, t), LEAST_AREA * size ** 2)
  );
  if (solid.length === pieces.length) return mesh;
  return compactMesh(
    mesh.positions,
    solid.flatMap(({ triangles }) => triangles.flatMap((t) => pointAt(mesh.triangles, t))),
  );
}

/** The union by a general boolean, which is slower but takes surfaces that coincide in part. */
export async function layeredUnion(primitives: readonly Mesh[], pool: Pool, checkpoint: Checkpoint): Promise<Mesh> {
  // The primitive with most triangles is the top layer, which leaves the fewest steps.
  const meshes = primitives.toSorted((a, b) => b.triangles.length - a.triangles.length);
  const originals = joinMeshes(meshes).positions, { min, size } = bounds(originals);
  const layers = layered(meshes.map(({ positions, triangles }) => ({
    positions: positions.map((x, i) => (x - min[i % 3]) / size),
    triangles,
  })));
  const union = await uniteInParts(neighboursTogether(layers), pool, checkpoint);

  const count = originals.length / 3, both = joinMeshes([...layers, union]).positions;
  const source = coincidentVertices(both, new Uint8Array(both.length / 3).fill(1), 0).subarray(count);
  const positions = union.positions.map((x, i) => {
    const v = source[i / 3 | 0];
    return v < count ? originals[3 * v + i % 3] : min[i % 3] + x * size;
  });
  const isOriginal = Uint8Array.from(source, (v) => +(v < count));
  return withoutFlatShells(closeSteps({ positions, triangles: union.triangles }, STEP_WIDTH * size, isOriginal), size);
}

/** A boundary that `unionBoundary` found, as a reconstruction. */
export function tidied({ positions, triangles }: Mesh): Mesh {
  return withoutFlatShells({ positions, triangles }, bounds(positions).size);
}

/** The boundary of the union of closed meshes. Their own vertices come through bit for bit. */
export async function unitePrimitives(primitives: readonly Mesh[], pool: Pool, checkpoint: Checkpoint): Promise<Mesh> {
  const boundary = await unionBoundary(primitives, checkpoint);
  return boundary ? tidied(boundary) : await layeredUnion(primitives, pool, checkpoint);
}
