/** Descent with backtracking on cost + volume penalty, within the bounds of the design space. */
import { lbfgsDirection } from "../../numerics/lbfgs.ts";
import { inner, plus } from "../../numerics/vectors.ts";
import type { Evaluation, Objective } from "./objective.ts";

/** `gradient` is the paper's steepest descent. */
export type DescentName = "l-bfgs" | "gradient";

type Guard = (design: Float64Array) => Promise<boolean>;

/** w in the volume penalty w/2 · max(0, excess + shift)². The shift is the Lagrange multiplier over w. */
const PENALTY_WEIGHT = 10;
/** Steps between updates of the shift, in which the volume can respond to the last. */
export const STEPS_PER_SHIFT = 10;
/** The share by which the volume may be off at convergence. A last change of all radii removes it. */
const VOLUME_TOLERANCE = 0.005;
/** The steps that L-BFGS remembers. They cost nothing beside a solve, so it keeps many. */
const MEMORY = 60;
/** In voxels: the most that a step changes a variable, so that no bar jumps over another, and the least. */
const LONGEST_STEP = 2, SHORTEST_STEP = 1e-4;
/** Armijo's share of the decrease that the gradient promises. */
const SUFFICIENT = 1e-4;
/** Each try of a step costs a solve, so a failed one is cut by more than the usual half. */
const BACKTRACKING = 3;
/** At a minimum with the wrong volume, the shift is updated at most this often before the descent gives up. */
const SHIFT_TRIES = 3;

const longestOf = (step: Float64Array): number => step.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

export class Descent {
  /** The start, and the end of each step. */
  readonly path: Evaluation[];
  /**
   * With no shift, which is the paper's penalty, the minimum lies above the allowed volume. The method of multipliers
   * moves it there. It starts from compliance ∝ 1/volume, as in a truss.
   */
  private shift = 1 / PENALTY_WEIGHT;
  private remembered: { step: Float64Array; change: Float64Array }[] = [];
  private stride = LONGEST_STEP / 4;

  constructor(private readonly objective: Objective, start: Evaluation, private readonly name: DescentName) {
    this.path = [start];
  }

  get current(): Evaluation {
    return this.path.at(-1)!;
  }

  /** Whether the volume is the allowed one, or needs no penalty to stay below it. */
  get isFeasible(): boolean {
    return Math.abs(Math.max(this.current.excess, -this.shift)) < VOLUME_TOLERANCE;
  }

  returnTo(step: number): void {
    this.path.length = step + 1;
    this.remembered = [];
  }

  energy({ cost, excess }: Evaluation): number {
    return cost + PENALTY_WEIGHT / 2 * Math.max(0, excess + this.shift) ** 2;
  }

  private gradient({ costGradient, excess, excessGradient }: Evaluation): Float64Array {
    return plus(costGradient, excessGradient, PENALTY_WEIGHT * Math.max(0, excess + this.shift));
  }

  /** Takes a step that lowers the energy and that `allows` accepts, and tells whether there was one. */
  async step(allows: Guard): Promise<boolean> {
    let moved = await this.move(allows);
    for (let tries = 0; tries < SHIFT_TRIES && !moved && !this.isFeasible; tries++) {
      this.updateShift();
      moved = await this.move(allows);
    }
    if (moved && (this.path.length - 1) % STEPS_PER_SHIFT === 0) this.updateShift();
    return moved;
  }

  private updateShift(): void {
    this.shift = Math.max(0, this.shift + this.current.excess);
  }

  private async move(allows: Guard): Promise<boolean> {
    const { current, objective: { space: { lower, upper } } } = this, gradient = this.gradient(current);
    const free = current.design.map((x, i) => +(gradient[i] > 0 ? x > lower[i] : x < upper[i]));
    const quasiNewton = this.quasiNewton(gradient, free);
    let next = quasiNewton && await this.backtrack(quasiNewton, Math.min(longestOf(quasiNewton), LONGEST_STEP), allows);
    if (!next) {
      this.remembered = [];
      const steepest = gradient.map((x, i) => -x * free[i]);
      next = await this.backtrack(steepest, Math.min(2 * this.stride, LONGEST_STEP), allows);
    }
    if (!next) return false;
    const step = plus(next.design, current.design, -1), change = plus(this.gradient(next), gradient, -1);
    if (this.name === "l-bfgs") this.remembered = [...this.remembered, { step, change }].slice(-MEMORY);
    this.stride = longestOf(step);
    this.path.push(next);
    return true;
  }

  /** L-BFGS on the variables that no bound holds. */
  private quasiNewton(gradient: Float64Array, free: Float64Array): Float64Array | undefined {
    const masked = (vector: Float64Array): Float64Array => vector.map((x, i) => x * free[i]);
    const secants = this.remembered.map(({ step, change }) => ({ s: masked(step), y: masked(change) }));
    return lbfgsDirection(masked(gradient), secants);
  }

  private async backtrack(direction: Float64Array, longest: number, allows: Guard): Promise<Evaluation | undefined> {
    const { current, objective } = this, gradient = this.gradient(current), unit = longestOf(direction);
    for (let length = longest; length >= SHORTEST_STEP && unit > 0; length /= BACKTRACKING) {
      const design = objective.space.clamped(plus(current.design, direction, length / unit));
      const promised = inner(gradient, plus(design, current.design, -1));
      const next = promised < 0 ? objective.evaluate(design) : undefined;
      if (next && this.energy(next) <= this.energy(current) + SUFFICIENT * promised && await allows(design)) {
        return next;
      }
    }
    return undefined;
  }
}
