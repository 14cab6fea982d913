/** The work of a build that is shared out among threads. */
import { Pool } from "../base/pool.ts";
import type { MedialMesh, Simplex } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import type { Element } from "../primitives/element.ts";
import { type FitOptions, fitPrimitive, surfaceOf } from "../primitives/fit.ts";
import type { Settled } from "../refine/free_surface.ts";
import { inflate, type Push } from "../refine/inflate.ts";
import { type Refined, refinePrimitive } from "../refine/refine.ts";
import { Coverage } from "../search/coverage.ts";
import type { EnergyTerm } from "../search/energy.ts";
import { bestMove, type MoveRequest, type Proposal } from "../search/ours/greedy/best_move.ts";
import { GreedyEnergy } from "../search/ours/greedy/greedy_energy.ts";
import type { Samples } from "../search/samples.ts";
import { MedialDomain } from "../skeleton/medial_domain.ts";

/** What the tasks of one stage have in common. */
export interface Shared {
  solid: Solid;
  fit: FitOptions;
  search?: { axis: MedialMesh; samples: Samples };
}

/** One thread's view of the shared data, and what it has worked out from them. */
export class Workspace {
  private searching?: GreedyEnergy;

  constructor(readonly shared: Shared, private readonly term?: EnergyTerm) {}

  search(): GreedyEnergy {
    const { solid, fit, search } = this.shared;
    return this.searching ??= new GreedyEnergy(
      new Coverage(new MedialDomain(solid, search!.axis), search!.samples, fit),
      this.term,
    );
  }
}

const TASKS = {
  cover: (element: Simplex, workspace: Workspace): Uint32Array => workspace.search().coverage.of(element),
  bestMove: (request: MoveRequest, workspace: Workspace): Proposal | undefined => bestMove(workspace.search(), request),
  fit(element: Element, { shared }: Workspace): Mesh {
    const { template, radii } = fitPrimitive(shared.solid, element, shared.fit);
    return surfaceOf(template, radii);
  },
  refine: ([element, patch, containment]: [Element, Uint32Array, boolean], { shared }: Workspace): Refined =>
    refinePrimitive(shared.solid, element, patch, shared.fit, containment),
  inflate: (input: [Element, Settled, Push[]], { shared }: Workspace): Settled => inflate(shared.solid, ...input),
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
