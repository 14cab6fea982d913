/** The work of a build that is shared out among threads. */
import { Pool } from "../base/pool.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Element } from "../primitives/element.ts";
import { fittedSurface } from "../primitives/fit.ts";
import type { Push, Settled } from "../refine/free_surface.ts";
import { inflate } from "../refine/gaps/inflate.ts";
import { type Refined, refinePrimitive } from "../refine/refine.ts";
import { SEARCH_TASKS, type Shared, Workspace } from "./search_tasks.ts";

const TASKS = {
  ...SEARCH_TASKS,
  fit: (element: Element, { shared }: Workspace): Mesh => fittedSurface(shared.solid, element, shared.fit),
  refine: (
    [element, patch, containment, variant]: [Element, Uint32Array, boolean, number],
    { shared }: Workspace,
  ): Refined => refinePrimitive(shared.solid, element, patch, shared.fit, containment, variant),
  inflate: (input: [Element, Settled, readonly Push[]], { shared }: Workspace): Settled =>
    inflate(shared.solid, ...input),
};

export const BUILD_WORK = {
  worker: new URL("./worker.ts", import.meta.url),
  tasks: TASKS,
  open: (shared: Shared): Workspace => new Workspace(shared),
};

export type BuildPool = Pool<Shared, typeof TASKS>;

export function buildPool(threads: number, signal?: AbortSignal): BuildPool {
  return new Pool(BUILD_WORK, threads, signal);
}
