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

/** How many uncovered samples, and how many far ones, are aimed at. Finding the ball of each scans the whole axis. */
const MOST_TARGETS = 400;
/** How many of each kind a vertex aims at in one turn. Later turns draw others. */
const TARGETS_PER_TURN = 2;
/** Every move lowers the energy, so a descent ends by itself, in some tens of batches. This only bounds its time. */
const MOST_BATCHES = 200;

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
  /** The touching ball of each sample that has been aimed at. */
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
    const drawFrom = (balls?: number[]): number[] =>
      balls ? Array.from({ length: TARGETS_PER_TURN }, () => balls[Math.floor(random() * balls.length)]) : [];
    return vertices.map((vertex) => {
      const near = new Set([vertex, ...skeleton.neighbours(vertex)]);
      const picks = targets.flatMap((byCell) => drawFrom(byCell.get(vertex)));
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
    const { skeleton, energy, state } = this, { coverage } = energy;
    const change = skeleton.elementChange(edit);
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

  /** Neighbours' moves would undo each other's premises, so a batch takes vertices that are apart, in this order. */
  private batchOf(due: readonly number[]): number[] {
    const batch = new Set<number>();
    for (const v of due) if (!this.skeleton.neighbours(v).some((u) => batch.has(u))) batch.add(v);
    return [...batch];
  }

  private record(evaluations: number, weights: EnergyWeights): void {
    const { skeleton, energy, state } = this;
    this.evaluations += evaluations;
    const step = {
      evaluations: this.evaluations,
      energy: energy.of(skeleton, state, weights),
      coverage: coveredShare(energy.coverage, state.counts),
      elements: state.elements.length,
    };
    this.history.push(step);
    this.onStep?.(step, skeleton);
  }

  /** Moves until every vertex has had `turns` turns in a row without one, or until `enough` says so. */
  async descend(weights: EnergyWeights, turns: number, checkpoint: Checkpoint, enough?: () => boolean): Promise<void> {
    const { skeleton } = this, idleTurns = new Map<number, number>(), lastBatch = new Map<number, number>();
    const idleTurnsOf = (v: number): number => idleTurns.get(v) ?? 0;
    for (let batch = 1; batch <= MOST_BATCHES; batch++) {
      const due = skeleton.vertices().filter((v) => idleTurnsOf(v) < turns);
      if (due.length === 0) return;
      await checkpoint(1 - due.length / skeleton.vertices().length);
      // Those that have waited longest go first.
      due.sort((u, v) => (lastBatch.get(u) ?? 0) - (lastBatch.get(v) ?? 0));
      const vertices = this.batchOf(due);
      const proposals = await Promise.all(this.requests(vertices, weights).map(this.findMove));
      const changed = new Set<number>();
      for (const [k, proposal] of proposals.entries()) {
        const vertex = vertices[k];
        lastBatch.set(vertex, batch);
        const isStale = proposal?.relies.some((v) => changed.has(v));
        if (isStale || enough?.()) continue;
        if (proposal && this.accept(proposal, weights)) {
          for (const v of [...proposal.edit.remove, ...proposal.edit.add].flat()) changed.add(v);
        } else {
          idleTurns.set(vertex, idleTurnsOf(vertex) + 1);
        }
      }
      for (const v of changed) idleTurns.delete(v);
      this.record(vertices.length, weights);
      if (enough?.()) return;
    }
  }
}
