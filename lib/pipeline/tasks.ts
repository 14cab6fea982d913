/** The work of a build that is shared out among threads. */
import { Pool } from "../base/pool.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import type { Element } from "../primitives/element.ts";
import { type FitOptions, fittedSurface } from "../primitives/fit.ts";
import type { Push, Settled } from "../refine/free_surface.ts";
import { inflate } from "../refine/gaps/inflate.ts";
import { type Refined, refinePrimitive } from "../refine/refine.ts";

/** What the tasks of one stage have in common. */
interface Shared {
  solid: Solid;
  fit: FitOptions;
}

const TASKS = {
  fit: (element: Element, shared: Shared): Mesh => fittedSurface(shared.solid, element, shared.fit),
  refine: (
    [element, patch, containment, variant]: [Element, Uint32Array, boolean, number],
    shared: Shared,
  ): Refined => refinePrimitive(shared.solid, element, patch, shared.fit, containment, variant),
  inflate: (input: [Element, Settled, readonly Push[]], shared: Shared): Settled => inflate(shared.solid, ...input),
};

export const BUILD_WORK = {
  worker: new URL("./worker.ts", import.meta.url),
  tasks: TASKS,
};

export type BuildPool = Pool<Shared, typeof TASKS>;

export function buildPool(threads: number, signal?: AbortSignal): BuildPool {
  return new Pool(BUILD_WORK, threads, signal);
}
