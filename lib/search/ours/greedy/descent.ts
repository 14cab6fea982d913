/** Lowers the energy of a skeleton by local moves, many vertices at a time. */
import type { Checkpoint } from "../../../base/progress.ts";
import type { Random } from "../../../base/random.ts";
import type { Complex } from "../../../geometry/complex.ts";
import { type Cells, restrictedCells } from "../../../geometry/restricted_voronoi.ts";
import { pickEvenly } from "../../../geometry/sampling.ts";
import { skeletonOfSites } from "../../../skeleton/from_sites.ts";
import { coveringSpheres, touchingBall } from "../../balls.ts";
import { coveredShare, type EnergyWeights, type SearchStep, type StepListener } from "../../energy.ts";
import { uncoveredSamples } from "../../gap_error.ts";
import type { MoveRequest, Proposal } from "./best_move.ts";
import { PROBE_STRIDE } from "./centrality.ts";
import { type GreedyEnergy, type State, worthwhile } from "./greedy_energy.ts";

/** Runs `bestMove`, on any thread. */
export type MoveFinder = (request: MoveRequest) => Promise<Proposal | undefined>;

/** How many uncovered and how many far samples are aimed at: in all, and by one vertex in one turn. */
const MOST_TARGETS = 400, TARGETS_PER_TURN = 2;
const MOST_ROUNDS = 200;

/** No move may take the skeleton further beyond either of these. */
export interface Limits {
  elements: number;
  /** The estimated mean error, in percent of the shape's size. */
  error: number;
}

export class Descent {
  readonly skeleton: Complex;
  readonly history: SearchStep[] = [];
  private readonly state: State;
  private readonly balls = new Map<number, number>();
  private evaluations = 0;

  constructor(
    private readonly energy: GreedyEnergy,
    private readonly findMove: MoveFinder,
    private readonly random: Random,
    readonly limits: Limits,
    start?: Complex,
    private readonly onStep?: StepListener,
  ) {
    const { coverage } = energy;
    this.skeleton = start ?? skeletonOfSites(coverage.domain, coveringSpheres(coverage));
    this.state = { elements: this.skeleton.elements(), counts: coverage.counts(this.skeleton.elements()) };
  }

  get elementCount(): number {
    return this.state.elements.length;
  }

  private get room(): number {
    return Math.max(0, this.limits.elements - this.elementCount);
  }

  /** The estimated mean error, in percent of the shape's size. */
  error(): number {
    return this.energy.error(this.state);
  }

  /** For each vertex, the balls in its cell that touch some samples. */
  private ballsByCell({ site }: Cells, samples: readonly number[]): Map<number, number[]> {
    const stride = Math.ceil(samples.length / MOST_TARGETS);
    const balls = samples.filter((_, k) => k % stride === 0).map((i) => {
      if (!this.balls.has(i)) this.balls.set(i, touchingBall(this.energy.coverage, i));
      return this.balls.get(i)!;
    });
    return Map.groupBy(balls, (v) => site[v]);
  }

  private requests(vertices: readonly number[], weights: EnergyWeights): MoveRequest[] {
    const { skeleton, state, random } = this, { coverage, centrality } = this.energy, { domain } = coverage;
    const cells = restrictedCells(domain.axis.positions, domain.graph, skeleton.vertices());
    const stretches = Float64Array.from(centrality.leastStretches(state.elements));
    const stretched = Array.from(pickEvenly(stretches, MOST_TARGETS, random), (probe) => PROBE_STRIDE * probe);
    const targets = [uncoveredSamples(state.counts), stretched].map((samples) => this.ballsByCell(cells, samples));
    const pathTo = (v: number): number[] => {
      const path = [v];
      while (cells.parent[path.at(-1)!] >= 0) path.push(cells.parent[path.at(-1)!]);
      return path.reverse();
    };
    return vertices.map((vertex) => {
      const near = new Set([vertex, ...skeleton.neighbours(vertex)]);
      const picks = targets.map((byCell) => byCell.get(vertex) ?? []).flatMap((balls) =>
        Array.from({ length: balls.length && TARGETS_PER_TURN }, () => balls[Math.floor(random() * balls.length)])
      );
      return {
        ...state,
        vertex,
        covered: state.elements.filter((s) => s.some((v) => near.has(v))).map((s) => [s, coverage.of(s)]),
        paths: [...new Set(picks)].map(pathTo),
        weights,
        room: this.room,
        seed: Math.floor(random() * 2 ** 32),
      };
    });
  }

  /** Makes a proposed move if it still pays, now that others have been made. */
  private accept({ edit, covered }: Proposal, weights: EnergyWeights): boolean {
    const { skeleton, energy, state } = this, { coverage } = energy, change = skeleton.elementChange(edit);
    for (const [s, samples] of covered) coverage.remember(s, samples);
    if (change.add.length - change.remove.length > this.room) return false;
    if (energy.change(state, edit, change, weights) >= worthwhile(weights)) return false;
    if (energy.errorChange(state, change) > Math.max(0, this.limits.error - this.error())) return false;
    for (const s of change.remove) coverage.count(state.counts, s, -1);
    for (const s of change.add) coverage.count(state.counts, s, 1);
    skeleton.apply(edit);
    state.elements = skeleton.elements();
    return true;
  }

  /** Moves until every vertex has had `patience` turns in a row without one, or until `enough` says so. */
  async descend(
    weights: EnergyWeights,
    patience: number,
    checkpoint: Checkpoint,
    enough?: () => boolean,
  ): Promise<void> {
    const { skeleton } = this, idleTurns = new Map<number, number>(), lastTurn = new Map<number, number>();
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const due = skeleton.vertices().filter((v) => (idleTurns.get(v) ?? 0) < patience);
      if (due.length === 0) return;
      await checkpoint(1 - due.length / skeleton.vertices().length);
      // Neighbours' moves would undo each other's premises, so each round takes vertices that are apart.
      const batch = new Set<number>();
      for (const v of due.sort((u, v) => (lastTurn.get(u) ?? 0) - (lastTurn.get(v) ?? 0))) {
        if (!skeleton.neighbours(v).some((u) => batch.has(u))) batch.add(v);
      }
      const vertices = [...batch], proposals = await Promise.all(this.requests(vertices, weights).map(this.findMove));
      const changed = new Set<number>();
      for (const [k, proposal] of proposals.entries()) {
        lastTurn.set(vertices[k], round);
        if (proposal?.relies.some((v) => changed.has(v)) || enough?.()) continue;
        if (proposal && this.accept(proposal, weights)) {
          for (const v of [...proposal.edit.remove, ...proposal.edit.add].flat()) changed.add(v);
        } else idleTurns.set(vertices[k], (idleTurns.get(vertices[k]) ?? 0) + 1);
      }
      for (const v of changed) idleTurns.delete(v);
      this.history.push({
        evaluations: this.evaluations += vertices.length,
        energy: this.energy.of(skeleton, this.state, weights),
        coverage: coveredShare(this.energy.coverage, this.state.counts),
        elements: this.state.elements.length,
      });
      this.onStep?.(this.history.at(-1)!, skeleton);
      if (enough?.()) return;
    }
  }
}
