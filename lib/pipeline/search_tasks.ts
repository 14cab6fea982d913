/** The work of a search that is shared out among threads. */
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Solid } from "../geometry/solid.ts";
import type { FitOptions } from "../primitives/fit.ts";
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
    if (this.searching) return this.searching;
    const { solid, fit, search } = this.shared, { axis, samples } = search!;
    const coverage = new Coverage(new MedialDomain(solid, axis), samples, fit);
    this.searching = new GreedyEnergy(coverage, this.term);
    return this.searching;
  }
}

export const SEARCH_TASKS = {
  bestMove: (request: MoveRequest, workspace: Workspace): Proposal | undefined => bestMove(workspace.search(), request),
};
