/** The union by a general boolean, which is slower than `unionBoundary` but takes surfaces that coincide in part. */
import { type ThreadOptions, threadsOf } from "../base/call_options.ts";
import { Pool } from "../base/pool.ts";
import type { Checkpoint } from "../base/progress.ts";
import { sameVertices } from "../geometry/coincident.ts";
import { bounds, joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { lerp, type Vec3 } from "../geometry/vector.ts";
import { closeSteps } from "./close_steps.ts";
import { layered, STEP_WIDTH } from "./layering.ts";

/** Unions of more triangles than this are shared out among threads. */
const TRIANGLES_PER_TASK = 40_000;
const MOST_TASKS = 4;

export const UNION_WORK = {
  worker: new URL("./union_worker.ts", import.meta.url),
  isUninterruptible: true,
  tasks: {
    // Loaded on demand: most builds never need the WebAssembly.
    unite: async (meshes: Mesh[]): Promise<Mesh> =>
      await (await import("../geometry/union/manifold.ts")).unionOf(meshes),
  },
};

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

async function uniteInParts(meshes: Mesh[], options: ThreadOptions, checkpoint: Checkpoint): Promise<Mesh> {
  using pool = new Pool(UNION_WORK, Math.min(threadsOf(options), MOST_TASKS), options.signal);
  const total = triangleCount(meshes), most = Math.max(TRIANGLES_PER_TASK, total / MOST_TASKS);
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

export async function layeredUnion(
  primitives: readonly Mesh[],
  options: ThreadOptions,
  checkpoint: Checkpoint,
): Promise<Mesh> {
  // The primitive with most triangles is the top layer, which leaves the fewest steps.
  const meshes = primitives.toSorted((a, b) => b.triangles.length - a.triangles.length);
  const originals = joinMeshes(meshes).positions, { min, size } = bounds(originals);
  const layers = layered(meshes.map(({ positions, triangles }) => ({
    positions: positions.map((x, i) => (x - min[i % 3]) / size),
    triangles,
  })));
  const union = await uniteInParts(neighboursTogether(layers), options, checkpoint);

  const count = originals.length / 3, both = joinMeshes([...layers, union]).positions;
  const source = sameVertices(both).subarray(count);
  const positions = union.positions.map((x, i) => {
    const v = source[i / 3 | 0];
    return v < count ? originals[3 * v + i % 3] : min[i % 3] + x * size;
  });
  const isOriginal = Uint8Array.from(source, (v) => +(v < count));
  return closeSteps({ positions, triangles: union.triangles }, STEP_WIDTH * size, isOriginal);
}
