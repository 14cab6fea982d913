/** The tasks of a build that run on several threads. */
import { Pool } from "../base/pool.ts";
import type { Checkpoint } from "../base/progress.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import type { Element } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, surfaceOf } from "../primitives/fit.ts";
import type { Refined } from "../refine/free_surface.ts";
import { type Goal, grow } from "../refine/grow.ts";
import { refinePrimitive } from "../refine/refine.ts";

/** What the tasks of one stage have in common. */
interface Shared {
  solid: Solid;
  fit: FitOptions;
}

const TASKS = {
  fit(element: Element, shared: Shared): Mesh {
    const { template, radii } = fitPrimitive(shared.solid, element, shared.fit);
    return surfaceOf(template, radii);
  },
  refine: (
    [element, patch, containment]: [Element, Uint32Array, boolean],
    { solid, fit }: Shared,
  ): ReturnType<typeof refinePrimitive> => refinePrimitive(solid, element, patch, fit, containment),
  grow: (input: [Element, Refined, readonly Goal[]], shared: Shared): ReturnType<typeof grow> =>
    grow(shared.solid, ...input),
};

export const BUILD_WORK = {
  worker: new URL("./worker.ts", import.meta.url),
  tasks: TASKS,
};

export type BuildPool = Pool<Shared, typeof TASKS>;

export function buildPool(threads: number, signal?: AbortSignal): BuildPool {
  return new Pool(BUILD_WORK, threads, signal);
}

/** Awaits some tasks, reporting progress as they end. */
export function inProgress<T>(tasks: Promise<T>[], checkpoint: Checkpoint): Promise<T[]> {
  let done = 0;
  return Promise.all(tasks.map(async (task) => {
    const result = await task;
    await checkpoint(++done / tasks.length);
    return result;
  }));
}
